/* How the delays of a patch follow the rig's tempo, which is 0 until it is set. */
#ifndef TR_APP_SESSION_TEMPO_H
#define TR_APP_SESSION_TEMPO_H

#include "engine/patch.h"

/* The tempo that the first delay with `beats` has as it stands, or NAN if there is no such delay.
 */
double tr_patch_own_tempo(const tr_patch *patch);

/* Sets the `delay_ms` of each node with `beats`. One too long for its line is halved to fit. */
void tr_patch_follow_tempo(tr_patch *patch, double bpm);

/* Whether the parameter is a node's `beats`. */
bool tr_param_is_beats(const tr_param *param);

#endif
