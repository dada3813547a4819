/* One decay, freed of its noise and fitted with lines. */
#ifndef TR_ACOUSTICS_ISO3382_DECAY_H
#define TR_ACOUSTICS_ISO3382_DECAY_H

#include "acoustics/iso3382/noise_floor.h"
#include "acoustics/iso3382/schroeder.h"

typedef struct {
    tr_noise_floor floor;
    size_t delay;                     /* of the filter, in frames: the decay's time starts here */
    double total;                     /* its energy */
    double range_db;                  /* 0 when nothing decays */
    tr_decay_fit fit[TR_DECAY_TIMES]; /* by tr_figure_id, however short the range */
} tr_decay;

tr_decay tr_decay_of(const tr_energy *energy, double delay_s);

/*
 * Of an unfiltered excerpt. Where sound outside 20 Hz to 20 kHz hides the decay, the excerpt is
 * left filtered to those limits.
 */
tr_decay tr_decay_broadband(tr_excerpt *excerpt);

/* The share of the decay's energy that comes `frame` frames after its start, or later. */
double tr_decay_share_after(const tr_decay *decay, const tr_energy *energy, size_t frame);

#endif
