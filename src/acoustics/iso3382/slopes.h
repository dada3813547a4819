/* Faults that show only when the early and late slopes of all bands are compared. */
#ifndef TR_ACOUSTICS_ISO3382_SLOPES_H
#define TR_ACOUSTICS_ISO3382_SLOPES_H

#include "acoustics/iso3382/decay.h"

typedef struct {
    double centre_hz; /* 0 for a band that lacks a whole decay of its own */
    double edt_s;     /* these are 0 where no line was found */
    double t20_s;
    double t30_s; /* 0 also without the range for it */
    double ts_s;
    double floor_s; /* the decay time just above a noise floor; 0 without one */
    double range_db;
    double late_s;      /* the decay time in the second half of the sound; 0 if it hardly falls */
    double late_db;     /* the power at the start of that half */
    double late_gap_db; /* from the start of the decay down to that line, drawn back to the onset */
} tr_slopes;

tr_slopes tr_slopes_of(const tr_decay *decay, const tr_energy *energy,
                       const tr_band_figures *figures);

/* Lowers the grades of bands that are ruled by faded noise. Both arrays have `count` entries. */
void tr_doubt_faded_noise(const tr_slopes *slopes, size_t count, tr_band_figures *bands);

/*
 * Whether the middle bands steepen together, which no room's decay does. A raw recording is judged
 * more strictly, as nothing in it was computed or edited.
 */
bool tr_slopes_steepen(const tr_slopes *slopes, size_t count, bool is_raw);

/* Whether their energy comes later than that of a decay which starts at the onset. */
bool tr_slopes_start_late(const tr_slopes *slopes, size_t count);

#endif
