/* The analysis of a response, made once, and the results that a warp of its decay gives. */
#ifndef TR_ACOUSTICS_RESHAPE_MODEL_H
#define TR_ACOUSTICS_RESHAPE_MODEL_H

#include "acoustics/iso3382/analysis.h"
#include "acoustics/reshape/bands.h"
#include "acoustics/reshape/range.h"
#include "acoustics/signal/octave_bank.h"

/*
 * At time t, a band of the result has the level that the original has at warp(t). All bands share
 * the rates, which keeps the ratios of their decay times. Times are in frames from the onset, and a
 * rate of 2 decays twice as fast as the original.
 */
typedef struct {
    double hold; /* up to here the rate is 1, which leaves the early reflections alone */
    double knee; /* not before `hold` */
    double deep; /* not before `knee`; past what T20 measures */
    double early_rate;
    double late_rate;
    double deep_rate;

    /*
     * After the hold each band's time runs this many times as fast. Past `deep` it has the speed of
     * its tilt alone, so that a correction leaves no band ringing.
     */
    double speed[TR_GRID_BANDS];
    double deep_speed[TR_GRID_BANDS];
} tr_warp;

/* It changes nothing. */
#define TR_NO_WARP ((tr_warp){.hold = HUGE_VAL})

/* The early reflections, which a warp leaves alone. */
#define TR_HOLD_S 0.02

#define TR_UNHEARD_DB (-130.0) /* a band this far under the start is left out */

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
    size_t recorded_hops;  /* up to the last handover */
    double complex *mixes; /* of the noise tail */
    tr_channel_analysis figures;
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

/* `model` starts as zeros and must not move. The caller frees its mixes, after a failure too. */
tr_status tr_room_model_open(tr_room_model *model, const tr_audio *response, tr_error *error);

/* The level of a band under `warp`, `time` frames after the onset, on tr_band_decay's scale. */
static inline double tr_room_model_level_db(const tr_room_model *model, const tr_warp *warp,
                                            size_t band, double time)
{
    double source_time = time;

    if (time > warp->hold) {
        const double after = (time - warp->hold) * warp->speed[band];
        const double knee = warp->knee - warp->hold;
        const double deep = warp->deep * model->slowness[band] - warp->hold;
        const double early = after < knee ? after : knee;
        const double late = after < deep ? after : deep;

        source_time =
            warp->hold + warp->early_rate * early + warp->late_rate * (late - early) +
            warp->deep_rate * (after - late) * (warp->deep_speed[band] / warp->speed[band]);
    }
    return tr_band_decay_level_db(&model->decays[band],
                                  source_time * (1.0 / (double)model->grid.hop));
}

/* When the sum of the bands under `warp` has fallen by `fall_db` after the hold, or `limit`. */
size_t tr_room_model_fall_frames(const tr_room_model *model, const tr_warp *warp, double fall_db,
                                 size_t limit);

/* The power in the middle of each of the model's pieces, over that of the start. Over 0. */
typedef struct {
    float power[TR_BANK_OUTPUTS][TR_MODEL_PIECES];
} tr_warped_envelope;

void tr_warped_envelope_of(const tr_room_model *model, const tr_warp *warp,
                           tr_warped_envelope *envelope);

/* The change of the broadband power from one warp to another. */
typedef struct {
    const tr_room_model *model;
    double nepers[TR_MODEL_PIECES];
    size_t piece; /* where it was last read */
} tr_gain_curve;

tr_gain_curve tr_gain_curve_between(const tr_room_model *model, const tr_warped_envelope *from,
                                    const tr_warp *to);

/* The factor on the power, `time` frames after the onset. */
double tr_gain_curve_at(tr_gain_curve *curve, double time);

/* Multiplies the samples from frame `first` after the onset on. */
void tr_gain_curve_apply(tr_gain_curve *curve, size_t first, tr_audio *result);

/* `frames` counts from the start of the response, and reaches past the onset. */
tr_status tr_synthesise(const tr_room_model *model, const tr_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error);

#endif
