/* How the delays of a patch follow the rig's tempo, which is 0 until it is set. */
#ifndef TR_ENGINE_TEMPO_H
#define TR_ENGINE_TEMPO_H

#include "engine/patch.h"

/* The tempo that the first delay with `beats` has as it stands, or NAN if there is none. */
double tr_patch_own_tempo(const tr_patch *patch);

/* A time that is too long for `delay` is halved until it fits, which keeps it on the beat. */
TR_REALTIME double tr_synced_delay_ms(const tr_param *delay, double beats, double bpm);

/* Sets the `delay_ms` of each node with `beats`, and the tempo of each plug-in that takes one. */
void tr_patch_follow_tempo(tr_patch *patch, double bpm);

/* Whether the parameter is a time that a node's `beats` can set, and where those are. */
bool tr_patch_find_beats(const tr_patch *patch, tr_param_id delay, tr_param_id *beats);

/* Whether the parameter is a node's `beats`. */
bool tr_param_is_beats(const tr_param *param);

#endif
