/* Spill-over, or trails: the graph being played, the earlier ones that ring out, and the mix. */
#ifndef TR_ENGINE_VOICES_H
#define TR_ENGINE_VOICES_H

#include "base/ring.h"
#include "dsp/block.h"
#include "dsp/effects/cut.h"
#include "dsp/glide.h"
#include "engine/graph.h"

enum {
    TR_MAX_TAILS = 3,                 /* that ring out untouched; of more, the quietest is faded */
    TR_MAX_VOICES = TR_MAX_TAILS + 3, /* with the one being played, and two that are fading */
};

typedef enum {
    TR_VOICE_SOUNDING,
    TR_VOICE_FADING,
    TR_VOICE_SILENT, /* the one being played is cleared and sounds again; others are retired */
} tr_voice_state;

/* An exponential fall, with its gain over a block of the latest length. */
typedef struct {
    float nepers; /* a frame */
    size_t frames;
    float gain;
} tr_fall;

typedef struct {
    tr_graph *graph;
    size_t spill_frames; /* for how long the voice before it rings on */
    size_t frames_left;  /* once it rings out itself */
    tr_voice_state state;
    tr_glide send;
    tr_glide wet;
    tr_glide line; /* the gain of what its in-line nodes change in the dry sound */
    float level;   /* its peak, which falls as its tail does and so bridges a delay's gaps */
    tr_fall fall;
    tr_cut cuts[TR_CUT_KINDS];
} tr_voice;

typedef struct {
    _Atomic(tr_voice *) pending;
    tr_ring *retired;

    /* The audio thread's. */
    tr_voice *taken;                 /* and not yet played */
    tr_voice *voices[TR_MAX_VOICES]; /* from the oldest to the one being played */
    size_t count;
    double rate_hz;
    bool has_run;
    bool passes; /* the only graph is empty, and has faded in */
    tr_glide dry;
    double cut_hz[TR_CUT_KINDS];
    tr_block *sent;
} tr_voices;

/* The control thread. */

/* `voices` is zeroed first, and is released even if this gives false for lack of memory. */
bool tr_voices_init(tr_voices *voices, double rate_hz, tr_block *scratch);
void tr_voices_release(tr_voices *voices);

/* Takes `graph` over if it succeeds. The first run needs one. The last one submitted wins. */
tr_status tr_voices_submit(tr_voices *voices, tr_graph *graph, size_t spill_frames,
                           tr_error *error);

/* Frees the graphs that have rung out. */
void tr_voices_collect(tr_voices *voices);

/* The audio thread. */

/* Takes a pending graph, if there is room. It first reads its controls in a call below. */
TR_REALTIME void tr_voices_take(tr_voices *voices);

/* The graph being played, which is now the one that was taken. */
TR_REALTIME tr_graph *tr_voices_current(tr_voices *voices);

/* Moves the corner of a 12 dB an octave cut on the wet sound of every voice. */
TR_REALTIME void tr_voices_set_cut(tr_voices *voices, tr_cut_kind kind, double corner_hz);

/* Fades every tail out, or cuts it off. */
TR_REALTIME void tr_voices_silence(tr_voices *voices, bool at_once);

/* Cuts every tail off, and starts as new with the next run. */
TR_REALTIME void tr_voices_reset(tr_voices *voices);

/* Returns `out`, which does not overlap `in`; or `in`, if the only graph is empty. */
TR_REALTIME const float *const *tr_voices_run(tr_voices *voices, bool bypassed, bool kill_dry,
                                              const float *const in[TR_SIDES],
                                              float *const out[TR_SIDES], size_t frames);

#endif
