/* All that measuring does on the audio thread: it plays one piece of audio and records another. */
#ifndef TR_MEASURE_DECK_H
#define TR_MEASURE_DECK_H

#include "base/audio.h"
#include "host/host.h"

/*
 * A stretch to record. It lives as long as the deck runs. Between tr_deck_start and its end, the
 * main thread only reads the frames that are `done`.
 */
typedef struct {
    tr_audio *recording;
    const tr_audio *round; /* played over and over, a channel an output */
    size_t sounding;       /* the frames for which it is; 0 needs no round */
    bool loopback;         /* the next output plays all of its channels */
    size_t frames;         /* set once, before the first start */
    atomic_size_t done;
    atomic_size_t dropouts; /* as the device reports them */
} tr_cue;

/* All zeros is a deck at rest. */
typedef struct {
    _Atomic(tr_cue *) cue;
    atomic_bool stopped;
    _Atomic float peak[TR_HOST_MAX_CHANNELS];
    size_t faded; /* frames since the stop; the audio thread's own */
} tr_deck;

/* The main thread. */

/* Gives the cue a recording whose memory is ready for the audio thread. */
tr_status tr_cue_prepare(tr_cue *cue, double rate_hz, size_t channels, size_t frames,
                         tr_error *error);
size_t tr_cue_done(const tr_cue *cue);

/* From its beginning. The cue before, which may be the same one, has reached its end. */
void tr_deck_start(tr_deck *deck, tr_cue *cue);

/* For good: the sound fades out within 5 ms, and nothing more is recorded. */
void tr_deck_stop(tr_deck *deck);

/* Since the call before. */
float tr_deck_take_peak(tr_deck *deck, size_t input);

/* The audio thread. */
TR_REALTIME void tr_deck_run(tr_deck *deck, const tr_host_cycle *cycle);

#endif
