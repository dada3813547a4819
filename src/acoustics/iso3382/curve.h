/* How a response dies away: its energy over time, its noise floor, and its Schroeder curve. */
#ifndef TR_ACOUSTICS_ISO3382_CURVE_H
#define TR_ACOUSTICS_ISO3382_CURVE_H

#include "acoustics/iso3382/onset.h"

typedef struct {
    size_t onset;  /* the frame of the audio at which the curves start */
    size_t end;    /* the frame at which the decay meets the noise, or else at which sound ends */
    double step_s; /* between points: 1 ms or less */

    /* The energy in each step from the onset to the end of the sound; the highest is 0 dB. */
    double *energy_db;
    size_t energy_points;

    /* From 0 dB at the onset up to `end`, with the noise taken off and the missing tail added. */
    double *schroeder_db;
    size_t schroeder_points;

    bool meets_noise; /* false: the sound ends while it still decays */
    double noise_db;  /* on the scale of energy_db; without noise, the level at `end` */
    double range_db;  /* from the start of the decay down to noise_db */
} tr_decay_curve;

/*
 * Broadband, of one channel or TR_ALL_CHANNELS. Fails with TR_ERR_SIGNAL only
 * for silence. Both curves have at least one point. Sound that does not decay has no range, and
 * is integrated whole.
 */
tr_status tr_decay_curve_new(const tr_audio *audio, size_t channel, tr_decay_curve **curve,
                             tr_error *error);
void tr_decay_curve_free(tr_decay_curve *curve);

/* The Schroeder curve at any time after the onset. NAN past its end. */
double tr_decay_curve_level_db(const tr_decay_curve *curve, double time_s);

#endif
