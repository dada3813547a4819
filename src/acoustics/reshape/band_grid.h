/* How a response is cut into STFT frames at 50% overlap, and those into third-octave bands. */
#ifndef TR_ACOUSTICS_RESHAPE_BAND_GRID_H
#define TR_ACOUSTICS_RESHAPE_BAND_GRID_H

#include "acoustics/iso3382/times.h"
#include "acoustics/signal/bands.h"
#include "acoustics/signal/stft.h"

enum {
    TR_GRID_BANDS = 48 /* at most */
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

/* `frames` counts from the onset. The hop follows `times`, so that little decays in one hop. */
tr_band_grid tr_band_grid_for(const tr_audio *audio, size_t onset, size_t frames,
                              tr_decay_times times);

/* Leaves out the bands above the limit of hearing. Their bins then belong to no band. */
void tr_band_grid_keep_audible(tr_band_grid *grid);

/* The transform for analysis and synthesis, which the caller closes. */
tr_status tr_band_grid_open_stft(const tr_band_grid *grid, tr_stft *stft, tr_error *error);

/* A frequency inside a band: `share` runs from 0 at its lower edge to 1 at its upper edge. */
double tr_band_grid_hz(const tr_band_grid *grid, size_t band, double share);

/* Gives each band a positive factor, interpolated geometrically between those of the octaves. */
void tr_band_grid_interpolate(const tr_band_grid *grid, const double by_octave[TR_OCTAVE_BANDS],
                              double by_band[TR_GRID_BANDS]);

/* Fills `spectra` with the bins of each channel in turn. Those of no band are 0. */
void tr_band_grid_transform(const tr_band_grid *grid, size_t stft_frame, const tr_stft *stft,
                            double complex *spectra);

#endif
