/* Where a decay meets its noise, by the model that is fitted to it. */
#ifndef TR_ACOUSTICS_ISO3382_NOISE_FLOOR_H
#define TR_ACOUSTICS_ISO3382_NOISE_FLOOR_H

#include "acoustics/iso3382/decay_model.h"

typedef struct {
    size_t end;       /* the crossing point, or else the last frame that can be trusted; over 0 */
    double noise;     /* its power; 0 when the sound ends while it still decays */
    double end_power; /* of the decay alone, at `end` */
    double fall;      /* of the late decay, in nepers of energy a frame; 0 when there is none */
    tr_decay_model model; /* all zeros for an energy that is whole */
} tr_noise_floor;

tr_noise_floor tr_noise_floor_of(const tr_energy *energy);

/* The energy of the decay alone from `frame` on, with the tail that lies under the noise. */
double tr_noise_floor_remaining(const tr_noise_floor *floor, const tr_energy *energy, size_t frame);

#endif
