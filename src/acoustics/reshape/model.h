/* The analysis of a response, made once, which every synthesis shares. */
#ifndef TR_ACOUSTICS_RESHAPE_MODEL_H
#define TR_ACOUSTICS_RESHAPE_MODEL_H

#include "acoustics/reshape/noise_tail.h"
#include "acoustics/reshape/range.h"
#include "acoustics/reshape/warp.h"

/* An octave of the original, in all channels together. */
typedef struct {
    double t20_s;     /* NAN if it cannot be measured */
    bool is_reliable; /* the time is the room's and not its noise's, so it is worth scaling */
    bool is_good;     /* and the analyser grades it so */
} tr_room_octave;

typedef struct {
    tr_band_grid grid;
    tr_band_decay decays[TR_GRID_BANDS];
    size_t recorded_hops; /* up to the last handover */
    tr_decay_envelope envelope;
    tr_noise_tail *tail;
    tr_room_octave octave[TR_OCTAVE_BANDS];
    double slowness[TR_GRID_BANDS]; /* of a band's octave, as its T20 over RT; at least 1 */
} tr_room_model;

/* `model` starts as zeros, must not move, and is closed after a failure too. */
tr_status tr_room_model_open(tr_room_model *model, const tr_reshape_analysis *analysis,
                             tr_error *error);
void tr_room_model_close(tr_room_model *model);

/* The level of a band under `warp`, `time` frames after the onset, on tr_band_decay's scale. */
double tr_room_model_level_db(const tr_room_model *model, const tr_band_warp *warp, size_t band,
                              double time);

/* When the sum of the bands under `warp` has fallen by `fall_db` after the hold, or `limit`. */
double tr_room_model_fall_time(const tr_room_model *model, const tr_band_warp *warp, double fall_db,
                               double limit);

#endif
