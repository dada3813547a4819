/* From a recording of a sweep to the room's response. */
#ifndef TR_ACOUSTICS_SWEEP_DECONVOLVE_H
#define TR_ACOUSTICS_SWEEP_DECONVOLVE_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/calibration.h"
#include "acoustics/sweep/distortion.h"
#include "base/notices.h"

typedef struct {
    bool loopback;                     /* the last channel came straight from the output */
    const tr_calibration *calibration; /* or NULL */
    bool own_device; /* tailroom made the recording, so that its flags can be advised */
    double
        lossy_bit_rate; /* of each channel, in bit/s, if a lossy codec stored the recording; or 0 */
    bool drift_given;   /* take drift_ppm, and pay no heed to the markers */
    double drift_ppm;
    const tr_notices *warnings; /* hears of each fault that still leaves a result; or NULL */
} tr_deconvolve_options;

/* What was learnt on the way. */
typedef struct {
    size_t loudspeakers;
    size_t microphones;
    size_t takes; /* found in the recording */
    size_t takes_used;
    bool marked;      /* the sweep has markers */
    double drift_ppm; /* undone; positive for a fast recorder; NAN when unknown */
    tr_distortion distortion;
    double flight_s;    /* of the direct sound; NAN without a loopback */
    tr_caveats caveats; /* for the analysis of the response */
} tr_sweep_findings;

/*
 * `played` is any sweep file. The recording may have another rate, start at any time and hold the
 * sweep several times. The response has its rate, and for each loudspeaker one channel for each
 * microphone. Fails with TR_ERR_SIGNAL when the recording does not hold the sweep.
 */
tr_status tr_deconvolve(const tr_audio *played, const tr_audio *recording,
                        const tr_deconvolve_options *options, tr_audio **response,
                        tr_sweep_findings *findings, tr_error *error);

#endif
