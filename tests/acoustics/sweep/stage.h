/* Known rooms to play sweeps through, and the error of what is measured in them. */
#ifndef TR_TESTS_SWEEP_STAGE_H
#define TR_TESTS_SWEEP_STAGE_H

#include "acoustics/sweep/deconvolve.h"
#include "acoustics/sweep/sweep.h"
#include "base/maths.h"
#include "support/check.h"

#define STAGE_RATE_HZ 16000.0

/* Two seconds, and a wait of one and a half. */
extern const tr_sweep_spec short_sweep;

size_t stage_frames(double seconds);
tr_audio *new_silence(size_t channels, size_t frames);
tr_audio *new_round(size_t loudspeakers);

/* A direct sound at frame `delay`, and noise that falls by 60 dB in `rt_s`. Its gain is -12 dB. */
tr_audio *new_room(double rt_s, size_t delay, uint64_t seed);

/* Adds what `room` makes of `played`, from frame `start` of `heard` on. It may be negative. */
void add_through_room(const float *played, size_t frames, const tr_audio *room, ptrdiff_t start,
                      tr_audio *heard, size_t channel);
void add_noise(tr_audio *audio, double level_db, uint64_t seed);

/* One channel, which runs on for a second, with noise at -100 dBFS. */
tr_audio *new_recording(const tr_audio *played, const tr_audio *room, ptrdiff_t start);

/* From 100 Hz to 6 kHz, after the best delay, but with no change of gain. */
double response_error_db(const tr_audio *got, size_t channel, const tr_audio *want);

size_t peak_frame(const tr_audio *audio, size_t channel);

/* Every warning, a line each. */
typedef struct {
    char text[4 * TR_MESSAGE_SIZE];
} transcript;

tr_notices notices_into(transcript *said);

typedef struct {
    tr_status status;
    tr_error error;
    tr_audio *response;
    tr_sweep_findings findings;
    transcript warnings;
} outcome;

/* Frees the recording. The caller frees the response. */
outcome deconvolved(const tr_audio *played, tr_audio *recording, tr_deconvolve_options options);

#endif
