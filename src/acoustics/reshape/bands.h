/* A response as third-octave bands of STFT frames: their decays, and noise that continues them. */
#ifndef TR_ACOUSTICS_RESHAPE_BANDS_H
#define TR_ACOUSTICS_RESHAPE_BANDS_H

#include "acoustics/iso3382/times.h"
#include "acoustics/signal/bands.h"
#include "acoustics/signal/stft.h"
#include "acoustics/signal/thresholds.h"

#define TR_DEEPEST_DB 60.0 /* what lies further down, in a decay or a filter, moves no figure */
#define TR_SURE_RANGE_DB (-TR_BODY_DB) /* of decay, which holds the span of T20 */

enum {
    TR_GRID_BANDS = 48, /* at most */
    TR_BAND_KNOTS = 10,
    TR_HANDOVER_HOPS = 3 /* the cross-fade from the recording to the noise tail */
};

/*
 * STFT frame n is two hops long and centred n hops after the onset. So the direct sound and all
 * that comes before it lie in STFT frame 0 alone.
 */
typedef struct {
    const tr_audio *audio;
    size_t onset;
    size_t hop;
    size_t count; /* of STFT frames that are centred inside the sound */
    size_t bands;
    size_t edge[TR_GRID_BANDS + 1]; /* the first bin of each band: thirds, where the bins allow */

    /* Each band's centre on a scale from 0 (the 63 Hz octave and below) to 7 (8 kHz and above). */
    double octave[TR_GRID_BANDS];
} tr_band_grid;

/*
 * `frames` counts from the onset. The hop follows `times`, so that little decays in one hop. With
 * `only_audible`, the bins above the limit of hearing belong to no band.
 */
tr_band_grid tr_band_grid_for(const tr_audio *audio, size_t onset, size_t frames,
                              tr_decay_times times, bool only_audible);

/* A frequency inside a band: `share` runs from 0 at its lower edge to 1 at its upper edge. */
double tr_band_grid_hz(const tr_band_grid *grid, size_t band, double share);

/* Gives each band a positive factor, interpolated geometrically between those of the octaves. */
void tr_band_grid_interpolate(const tr_band_grid *grid, const double by_octave[TR_OCTAVE_BANDS],
                              double by_band[TR_GRID_BANDS]);

/* One STFT frame at a time. */
typedef struct {
    const tr_band_grid *grid;
    tr_stft stft;
    double complex *spectra; /* the hop + 1 bins of each channel in turn */
} tr_grid_frame;

/* Close it after a failure too. */
tr_status tr_grid_frame_open(tr_grid_frame *frame, const tr_band_grid *grid, tr_error *error);
void tr_grid_frame_close(tr_grid_frame *frame);

/* Sets the bins of every band. */
void tr_grid_frame_read(const tr_grid_frame *frame, size_t stft_frame);

/*
 * A band's envelope, in straight pieces that go on below its noise. Time is in hops, and a level is
 * that of the band's bins in all channels, added up.
 */
typedef struct {
    size_t knots; /* at least 1; the first is at time 0 */
    double time[TR_BAND_KNOTS];
    double level_db[TR_BAND_KNOTS];
    double fall_db[TR_BAND_KNOTS]; /* per hop, after each knot; over 0 */
    double noise;                  /* the power of the recording's noise */
    size_t handover; /* from this STFT frame on, nothing of the recording is used; at least 2 */
    bool is_cut;     /* the band ends abruptly before the file does */
} tr_band_decay;

/*
 * Fills one model a band. `rt_s`, the broadband decay time, stands in where no band has one.
 * A faint band may decay only a little more slowly than its entry in `expected_s`.
 */
tr_status tr_band_decays_fit(const tr_grid_frame *frame, double rt_s, const double *expected_s,
                             tr_band_decay *decays, tr_error *error);

static inline double tr_band_decay_level_db(const tr_band_decay *decay, double time)
{
    size_t k = 0;

    while (k + 1 < decay->knots && decay->time[k + 1] <= time) {
        ++k;
    }

    return decay->level_db[k] - decay->fall_db[k] * (time - decay->time[k]);
}

/*
 * Learns the spectrum and channel covariance of the late decay, as mixes that make the channels out
 * of independent noises. The caller frees them.
 */
tr_status tr_noise_tail_learn(const tr_grid_frame *frame, const tr_band_decay *decays,
                              double complex **mixes, tr_error *error);

/* Overlapped, STFT frames have a power of `gain` squared in the band. Each has its fixed noise. */
void tr_noise_tail_add(const tr_grid_frame *frame, const double complex *mixes, size_t stft_frame,
                       size_t band, double gain);

#endif
