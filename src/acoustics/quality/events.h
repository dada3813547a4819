/*
 * What happened to a recording, from the models of all its octaves together. A room's decay differs
 * from band to band, while a recorder's gain or a second impulse acts on all bands alike.
 */
#ifndef TR_ACOUSTICS_QUALITY_EVENTS_H
#define TR_ACOUSTICS_QUALITY_EVENTS_H

#include "acoustics/iso3382/decay.h"
#include "acoustics/quality/caveats.h"

typedef struct {
    tr_decay_cells cells; /* none for a band that is left out */
    tr_decay_model model;
    double lead; /* the lowest power in front of the onset; 0 if too little was recorded */
} tr_grid_band;

/* Energy by band and time. All zeros is an empty grid. */
typedef struct {
    tr_grid_band band[TR_OCTAVE_BANDS + 1]; /* the last is the treble above the octaves */
} tr_decay_grid;

/* From the energy that an excerpt of one channel has through `filter`, and the model of that. */
void tr_grid_band_of(const tr_excerpt *excerpt, const tr_band_filter *filter,
                     const tr_energy *energy, const tr_decay_model *fitted, tr_grid_band *band);

/* Where noise was recorded in front, the treble shows a moving gain best. The excerpt is left
 * filtered. */
void tr_grid_add_treble(tr_decay_grid *grid, tr_excerpt *excerpt);

size_t tr_loudest_octave(const tr_decay_grid *grid);

/* The likeliest event, if the likelihood ratio calls for one. The models are left under it. */
tr_decay_event tr_find_event(tr_decay_grid *grid);

tr_caveat_cause tr_event_cause(tr_decay_event event);

/* Lowers each figure that the event moves noticeably in `octave`. Returns whether any is. */
bool tr_doubt_event(const tr_decay_grid *grid, tr_decay_event event, size_t octave,
                    tr_band_figures *figures);

/* The same for noise that was faded out with the response, by the models of the room alone. */
void tr_doubt_faded_noise(const tr_decay_grid *grid, size_t octave, tr_band_figures *figures);

#endif
