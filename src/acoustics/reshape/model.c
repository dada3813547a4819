#include "acoustics/reshape/model.h"

#include "base/maths.h"

enum {
    PIECES_PER_HOP = 32, /* at the onset, so that the direct sound has pieces of its own */
    PIECE_GROWTH = 10,   /* later, a piece lasts this share of the time before it */
    WEIGHT_POINTS = 4    /* in each band, which an octave's edge may cross */
};

/* A gap ends once this share of the later energy has come. Reflections leave shorter ones. */
static const double ARRIVAL_SHARE = 0.01;
static const double SHORTEST_GAP_S = 0.015;

/* An uncertain T20 of more than this many RTs is most often hum, or rumble that was faded out. */
static const double SLOWEST_UNCERTAIN = 1.7;

static size_t nearest_octave(const tr_band_grid *grid, size_t band)
{
    return (size_t)lround(grid->octave[band]);
}

static tr_status fit_decays(tr_room_model *model, const tr_grid_frame *frame, double rt_s,
                            tr_error *error)
{
    const tr_band_grid *const grid = &model->grid;
    double expected_s[TR_GRID_BANDS];

    TR_TRY(tr_analyze_together(grid->audio, &model->figures, error));
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_figure *const t20 = &model->figures.band[o].figure[TR_FIGURE_T20];

        model->octave[o] = (tr_room_octave){
            .t20_s = t20->value,
            .is_reliable = t20->grade == TR_GRADE_GOOD || t20->value < SLOWEST_UNCERTAIN * rt_s,
            .is_good = t20->grade == TR_GRADE_GOOD,
        };
    }
    for (size_t b = 0; b < grid->bands; ++b) {
        const tr_room_octave *const octave = &model->octave[nearest_octave(grid, b)];

        expected_s[b] = octave->is_good ? fmax(octave->t20_s, rt_s) : rt_s;
    }
    TR_TRY(tr_band_decays_fit(frame, rt_s, expected_s, model->decays, error));
    return tr_noise_tail_learn(frame, model->decays, &model->mixes, error);
}

/* A band that is cut off early makes its octave's T20 read too short. */
static void discard_cut_octaves(tr_room_model *model)
{
    const tr_band_grid *const grid = &model->grid;

    for (size_t b = 0; b < grid->bands; ++b) {
        const tr_band_decay *const decay = &model->decays[b];
        const size_t o = nearest_octave(grid, b);
        const double depth_db =
            decay->level_db[0] - tr_band_decay_level_db(decay, (double)decay->handover);

        if (decay->is_cut && depth_db < TR_SURE_RANGE_DB &&
            tr_band_grid_hz(grid, b, 0.5) < tr_band_at(TR_BANDS_OCTAVE, o).high_hz) {
            model->octave[o] = (tr_room_octave){.t20_s = NAN};
        }
    }
}

static double gap_s(const tr_reshape_analysis *analysis)
{
    const tr_energy *const energy = &analysis->excerpt.energy;
    const tr_noise_floor *const floor = &analysis->decay.floor;
    const size_t first = tr_frames(TR_HOLD_S, energy->rate_hz);
    const double arrived = (1.0 - ARRIVAL_SHARE) * tr_noise_floor_remaining(floor, energy, first);
    size_t frame = first;

    while (frame < floor->end && tr_noise_floor_remaining(floor, energy, frame) > arrived) {
        ++frame;
    }

    const double seconds = (double)(frame - first) / energy->rate_hz;

    return seconds < SHORTEST_GAP_S ? 0.0 : seconds;
}

/* The mean power response of a sixth-order Butterworth band-pass over one band of the grid. */
static double filter_power(const tr_band_grid *grid, size_t band, tr_band pass)
{
    double sum = 0.0;

    for (size_t p = 0; p < WEIGHT_POINTS; ++p) {
        const double hz = tr_band_grid_hz(grid, band, ((double)p + 0.5) / WEIGHT_POINTS);
        const double detuning =
            (hz * hz - pass.low_hz * pass.high_hz) / (hz * (pass.high_hz - pass.low_hz));

        sum += 1.0 / (1.0 + pow(detuning, 6.0));
    }
    return sum / WEIGHT_POINTS;
}

static void lay_out_pieces(tr_room_model *model)
{
    const tr_band_grid *const grid = &model->grid;
    const size_t shortest = tr_max_size(grid->hop / PIECES_PER_HOP, 1);
    const size_t frames = model->range.max_frames - grid->onset;

    for (size_t frame = 0; frame < frames && model->pieces < TR_MODEL_PIECES;) {
        frame = tr_min_size(frame + tr_max_size(shortest, frame / PIECE_GROWTH), frames);
        model->middle[model->pieces] = 0.5 * (double)(model->edge[model->pieces] + frame);
        model->edge[++model->pieces] = frame;
    }
    for (size_t b = 0; b < grid->bands; ++b) {
        for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
            const double power = filter_power(grid, b, tr_band_at(TR_BANDS_OCTAVE, o));

            model->weight[b][o] = tr_power_to_db(power) > -TR_DEEPEST_DB ? (float)power : 0.0F;
        }
        model->weight[b][TR_BANK_BROADBAND] = 1.0F;
    }
}

static double total_power(const tr_room_model *model, const tr_warp *warp, double time)
{
    double power = 0.0;

    for (size_t b = 0; b < model->grid.bands; ++b) {
        power += tr_db_to_power(tr_room_model_level_db(model, warp, b, time));
    }
    return power;
}

static double own_fall_s(const tr_room_model *model, double fall_db)
{
    return (double)tr_room_model_fall_frames(model, &TR_NO_WARP, fall_db, UINT32_MAX) /
           model->grid.audio->rate_hz;
}

/* All that follows from the bands' decays. */
static void complete(tr_room_model *model)
{
    discard_cut_octaves(model);
    for (size_t b = 0; b < model->grid.bands; ++b) {
        const tr_room_octave *const octave = &model->octave[nearest_octave(&model->grid, b)];

        model->recorded_hops = tr_max_size(model->recorded_hops, model->decays[b].handover);
        model->slowness[b] =
            octave->is_reliable ? fmax(octave->t20_s / model->range.own.rt_s, 1.0) : 1.0;
    }
    model->start_db = tr_power_to_db(total_power(model, &TR_NO_WARP, 0.0));
    model->deep_rt_s = 2.0 * (own_fall_s(model, 60.0) - own_fall_s(model, 30.0));
    lay_out_pieces(model);
}

tr_status tr_room_model_open(tr_room_model *model, const tr_audio *response, tr_error *error)
{
    tr_reshape_analysis analysis;
    tr_grid_frame frame;

    TR_TRY(tr_reshape_analyse(response, &analysis, error));

    const tr_excerpt *const excerpt = &analysis.excerpt;
    const double rt_s = fmax(analysis.range.own.rt_s, analysis.decay.fit[TR_FIGURE_T30].time_s);

    model->range = analysis.range;
    model->gap_s = gap_s(&analysis);
    model->grid =
        tr_band_grid_for(response, excerpt->onset, excerpt->end - excerpt->onset,
                         (tr_decay_times){rt_s, analysis.range.own.edt_s}, analysis.is_filtered);
    tr_excerpt_close(&analysis.excerpt);

    tr_status status = tr_grid_frame_open(&frame, &model->grid, error);

    if (status == TR_OK) {
        status = fit_decays(model, &frame, rt_s, error);
    }
    if (status == TR_OK) {
        complete(model);
    }
    tr_grid_frame_close(&frame);
    return status;
}

size_t tr_room_model_fall_frames(const tr_room_model *model, const tr_warp *warp, double fall_db,
                                 size_t limit)
{
    const double start = isfinite(warp->hold) ? warp->hold : 0.0;
    const double power = total_power(model, warp, start) * tr_db_to_power(-fall_db);
    size_t late = limit;

    for (size_t early = 0; late - early > 1;) {
        const size_t middle = (early + late) / 2;

        *(total_power(model, warp, (double)middle) > power ? &early : &late) = middle;
    }
    return late;
}
