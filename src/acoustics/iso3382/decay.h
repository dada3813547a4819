/* One decay, freed of its noise by the model that is fitted to it, and what is read from it. */
#ifndef TR_ACOUSTICS_ISO3382_DECAY_H
#define TR_ACOUSTICS_ISO3382_DECAY_H

#include "acoustics/iso3382/decay_model.h"
#include "acoustics/iso3382/schroeder.h"

enum {
    TR_MODULATIONS = 14 /* third octaves from 0.63 to 12.5 Hz */
};

/* Where a decay meets its noise. */
typedef struct {
    size_t end;       /* the crossing point, or else the last frame that can be trusted; over 0 */
    double noise;     /* its power; 0 when the sound ends while it still decays */
    double end_power; /* of the decay alone, at `end`; 0 if nothing decays */
    double fall;      /* of the late decay, in nepers of energy a frame; 0 when there is none */
    tr_decay_model model; /* all zeros for an energy that is whole */
} tr_noise_floor;

typedef struct {
    tr_noise_floor floor;
    bool is_filtered;                 /* a broadband decay is that of what can be heard */
    size_t delay;                     /* of the filter, in frames: the decay's time starts here */
    double total;                     /* its energy */
    double range_db;                  /* 0 when nothing decays */
    tr_decay_fit fit[TR_DECAY_TIMES]; /* by tr_figure_id, however short the range */
} tr_decay;

/* How much of the modulation of speech a decay lets through, after IEC 60268-16. */
typedef struct {
    bool measured;
    double transfer[TR_MODULATIONS]; /* the modulation transfer function, from 0 to 1 */
    double left_out;                 /* the energy of later sounds, over that of the decay */
} tr_modulation;

tr_noise_floor tr_noise_floor_of(const tr_energy *energy);

/* The energy of the decay alone from `frame` on, with the tail that lies under the noise. */
double tr_noise_floor_remaining(const tr_noise_floor *floor, const tr_energy *energy, size_t frame);

tr_decay tr_decay_of(const tr_energy *energy, double delay_s);

/*
 * Of an unfiltered excerpt. Where sound outside 20 Hz to 20 kHz hides the decay, the excerpt is
 * left filtered to those limits.
 */
tr_decay tr_decay_broadband(tr_excerpt *excerpt);

/* The share of the decay's energy that comes `frame` frames after its start, or later. */
double tr_decay_share_after(const tr_decay *decay, const tr_energy *energy, size_t frame);

/* The frame at which that share has fallen to `share`, or else the decay ends. */
size_t tr_decay_frame_at(const tr_decay *decay, const tr_energy *energy, double share);

/* Up to `most` points of the Schroeder curve, as far as its end or `lowest_db`. Returns how many.
 */
size_t tr_decay_trace(const tr_decay *decay, const tr_energy *energy, double step_s,
                      double lowest_db, double *level_db, size_t most);

tr_modulation tr_modulation_of(const tr_decay *decay, const tr_energy *energy);

#endif
