/* Filtering whole pieces of audio through their spectra. */
#ifndef TR_ACOUSTICS_SWEEP_FILTERING_H
#define TR_ACOUSTICS_SWEEP_FILTERING_H

#include "base/audio.h"
#include "dsp/fft.h"

/* Leaves the filter's frequency response in the transform's spectrum. */
typedef void (*tr_filter_design)(const void *context, double rate_hz, tr_fft *fft);

/* In place. What the filter moves by more than `reach` frames past one end comes in at the other.
 */
tr_status tr_filter_audio(tr_audio *audio, size_t reach, tr_filter_design design,
                          const void *context, tr_error *error);

#endif
