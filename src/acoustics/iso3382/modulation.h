/* How much of the modulation of speech a decay lets through, after IEC 60268-16. */
#ifndef TR_ACOUSTICS_ISO3382_MODULATION_H
#define TR_ACOUSTICS_ISO3382_MODULATION_H

#include "acoustics/iso3382/noise_floor.h"

enum {
    TR_MODULATIONS = 14 /* third octaves from 0.63 to 12.5 Hz */
};

typedef struct {
    bool measured;
    double transfer[TR_MODULATIONS]; /* the modulation transfer function, from 0 to 1 */
    double left_out;                 /* the energy of later sounds, over that of the decay */
} tr_modulation;

tr_modulation tr_modulation_of(const tr_noise_floor *floor, const tr_energy *energy);

#endif
