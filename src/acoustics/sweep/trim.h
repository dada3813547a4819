/* Cutting a response out of the noise around it. */
#ifndef TR_ACOUSTICS_SWEEP_TRIM_H
#define TR_ACOUSTICS_SWEEP_TRIM_H

#include "base/audio.h"
#include "base/notices.h"

#include <stdbool.h>

/* In frames, over the channels that hold a response. */
typedef struct {
    size_t onset;     /* the earliest direct sound */
    size_t end;       /* where the last band meets its noise, or the audio ends */
    size_t ringing;   /* how long the slowest broadband decay takes to get there, or fall 70 dB */
    bool meets_noise; /* or falls that far, in all of them */
    double range_db;  /* the least, from the start of the decay down to the noise */
    bool heard[TR_MAX_CHANNELS];
} tr_extent;

/* Fails with TR_ERR_SIGNAL when every channel is silent. */
tr_status tr_refuse_silence(const tr_audio *microphones, tr_error *error);

/* Fails with TR_ERR_SIGNAL when nothing stands out from the noise in any channel. */
tr_status tr_find_extent(const tr_audio *audio, tr_extent *extent, tr_error *error);

/* Microphones that heard nothing, and too little range. `louder` says how to get more. */
void tr_warn_of_extent(const tr_extent *extent, const tr_audio *microphones, const char *louder,
                       const tr_notices *notices);

/* From 10 ms before the onset to just past the end, faded in and out. The gain is kept. */
tr_status tr_cut_response(const tr_audio *audio, const tr_extent *extent, tr_audio **response,
                          tr_error *error);

#endif
