/* A response's magnitude and group delay over frequency, to be read at any smoothing. */
#ifndef TR_REPORT_SPECTRUM_H
#define TR_REPORT_SPECTRUM_H

#include "acoustics/iso3382/analysis.h"
#include "acoustics/iso3382/curve.h"

enum {
    TR_SPECTRUM_LOW_HZ = 10,
    TR_SPECTRUM_CELLS_PER_OCTAVE = 96,
    TR_SPECTRUM_CELLS = 12 * TR_SPECTRUM_CELLS_PER_OCTAVE,
};

typedef struct {
    double top_hz; /* half the sample rate; lower it to keep ultrasound out of the smoothing */
    double power[TR_SPECTRUM_CELLS];
    double moment_s[TR_SPECTRUM_CELLS]; /* power times group delay */
    double phase[TR_SPECTRUM_CELLS];    /* in radians; of the last channel, if there are several */
} tr_spectrum;

/*
 * Of one channel, or of the mean power of TR_ALL_CHANNELS. With the response's `curve`, noise
 * before and after it is left out and delays count from its onset. With NULL, all of the audio is
 * taken.
 */
tr_status tr_spectrum_measure(const tr_audio *audio, size_t channel, const tr_decay_curve *curve,
                              tr_spectrum *spectrum, tr_error *error);

/* Smoothed over `octaves`, such as 1.0 / 6. A wire gives 0 dB. NAN above top_hz. */
double tr_spectrum_level_db(const tr_spectrum *spectrum, double hz, double octaves);

/* Weighted by power, so that the notches of a room do not swamp it. NAN above top_hz. */
double tr_spectrum_delay_s(const tr_spectrum *spectrum, double hz, double octaves);

/* The energy points up to the last one that is above `level_db` and far above the noise. */
size_t tr_points_to_last_echo(const tr_decay_curve *curve, double level_db);

/* The mean of FFT bins between two places that need not be whole. `from` is less than `to`. */
double tr_bins_mean(const double *bins, size_t count, double from, double to);

/* The frequency response of one position or several. Zero-initialised, it holds none. */
typedef struct {
    size_t positions;
    tr_spectrum spectrum; /* their mean power, up to the lowest top_hz among them */
} tr_mean_response;

/* Each channel that holds an impulse response is one position. */
tr_status tr_mean_response_add(tr_mean_response *mean, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error);

/* For Room EQ Wizard: rows of hertz, decibels and degrees, which are 0 for several positions. */
tr_status tr_mean_response_write(const tr_mean_response *mean, const char *path, bool force,
                                 tr_error *error);

#endif
