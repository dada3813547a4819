/* The octave and third-octave bands of IEC 61260. */
#ifndef TR_ACOUSTICS_SIGNAL_BANDS_H
#define TR_ACOUSTICS_SIGNAL_BANDS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    TR_BANDS_OCTAVE, /* 63 Hz to 8 kHz */
    TR_BANDS_THIRD,  /* 50 Hz to 10 kHz */
} tr_band_set;

enum {
    TR_OCTAVE_BANDS = 8,
    TR_MAX_BANDS = 24
};

typedef struct {
    unsigned nominal_hz; /* the band's name: 63, 125, 250 */
    double low_hz;
    double high_hz;
} tr_band;

size_t tr_band_count(tr_band_set set);
tr_band tr_band_at(tr_band_set set, size_t index);

static inline bool tr_band_fits(tr_band band, double rate_hz)
{
    return 2.0 * band.high_hz < rate_hz;
}

#endif
