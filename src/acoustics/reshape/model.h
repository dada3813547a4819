/* The analysis of a response, made once, which every synthesis shares. */
#ifndef TR_ACOUSTICS_RESHAPE_MODEL_H
#define TR_ACOUSTICS_RESHAPE_MODEL_H

#include "acoustics/reshape/noise_tail.h"
#include "acoustics/reshape/range.h"
#include "acoustics/reshape/warp.h"
#include "acoustics/signal/octave_bank.h"

/* The early reflections, which a warp leaves alone. */
#define TR_HOLD_S 0.02

enum {
    TR_MODEL_PIECES = 112 /* at most */
};

/* An octave of the original, in all channels together. */
typedef struct {
    double t20_s;     /* NAN if it cannot be measured */
    bool is_reliable; /* the time is the room's and not its noise's, so it is worth scaling */
    bool is_good;     /* and the analyser grades it so */
} tr_room_octave;

typedef struct {
    tr_reshape_range range;
    tr_band_grid grid;
    tr_band_decay decays[TR_GRID_BANDS];
    size_t recorded_hops; /* up to the last handover */
    tr_noise_tail *tail;
    tr_room_octave octave[TR_OCTAVE_BANDS];
    double slowness[TR_GRID_BANDS]; /* of a band's octave, as its T20 over RT; at least 1 */
    double start_db;                /* the level of all bands together at the onset */
    double deep_rt_s;               /* their decay time below the span of T20 */
    double gap_s; /* of near silence after the early reflections, as a pre-delay leaves */

    /* Decay times are predicted from the energy of each octave in pieces that grow with time. */
    float weight[TR_GRID_BANDS][TR_BANK_OUTPUTS]; /* a band's power gain through each filter */
    size_t pieces;                                /* at least 2 */
    size_t edge[TR_MODEL_PIECES + 1];             /* in frames after the onset */
    double middle[TR_MODEL_PIECES];
} tr_room_model;

/* `model` starts as zeros, must not move, and is closed after a failure too. */
tr_status tr_room_model_open(tr_room_model *model, const tr_reshape_analysis *analysis,
                             const tr_reshape_range *range, tr_error *error);
void tr_room_model_close(tr_room_model *model);

/* The level of a band under `warp`, `time` frames after the onset, on tr_band_decay's scale. */
static inline double tr_room_model_level_db(const tr_room_model *model, const tr_warp *warp,
                                            size_t band, double time)
{
    const double source_time = tr_warp_source_time(warp, band, model->slowness[band], time);

    return tr_band_decay_level_db(&model->decays[band],
                                  source_time * (1.0 / (double)model->grid.hop));
}

/* When the sum of the bands under `warp` has fallen by `fall_db` after the hold, or `limit`. */
size_t tr_room_model_fall_frames(const tr_room_model *model, const tr_warp *warp, double fall_db,
                                 size_t limit);

#endif
