/* Spill-over: the graph being played, and the earlier ones that are ringing out. Audio thread. */
#ifndef TR_ENGINE_VOICES_H
#define TR_ENGINE_VOICES_H

#include "dsp/glide.h"
#include "engine/block.h"
#include "engine/engine.h"

typedef struct {
    tr_graph *graph;
    tr_glide send;
    tr_glide wet;
    size_t frames_left; /* for one that rings out */
    bool fading;
} tr_voice;

typedef struct {
    tr_voice voices[TR_MAX_VOICES]; /* from the oldest to the one being played */
    size_t count;
    double rate_hz;
    tr_block sent;
} tr_voices;

/* There must be fewer than TR_MAX_VOICES. The first starts at once, and later ones glide in. */
TR_REALTIME void tr_voices_add(tr_voices *voices, tr_graph *graph, tr_mix mix, size_t tail_frames);

TR_REALTIME tr_graph *tr_voices_current(const tr_voices *voices);
TR_REALTIME void tr_voices_set_mix(tr_voices *voices, tr_mix mix);
TR_REALTIME void tr_voices_fade_all(tr_voices *voices);

/* Adds the wet signal to `out`. */
TR_REALTIME void tr_voices_run(tr_voices *voices, const float *const in[TR_SIDES],
                               float *const out[TR_SIDES], size_t frames);

/* Moves a graph or a kernel that is no longer needed into `report`, if there is one. */
TR_REALTIME bool tr_voices_retire(tr_voices *voices, tr_report *report);

#endif
