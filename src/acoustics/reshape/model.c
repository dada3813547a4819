#include "acoustics/reshape/model.h"

#include "acoustics/iso3382/analysis.h"
#include "base/maths.h"

/* An uncertain T20 of more than this many RTs is most often hum, or rumble that was faded out. */
static const double SLOWEST_UNCERTAIN = 1.7;

/* A band that is cut off above this depth makes its octave's T20 read too short. */
static const double T20_DEPTH_DB = 30.0;

static size_t nearest_octave(const tr_band_grid *grid, size_t band)
{
    return (size_t)lround(grid->octave[band]);
}

static tr_status fit_decays(tr_room_model *model, double rt_s, tr_error *error)
{
    const tr_band_grid *const grid = &model->grid;
    tr_channel_analysis figures;
    double expected_s[TR_GRID_BANDS];

    TR_TRY(tr_analyze_together(grid->audio, &figures, error));
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_figure *const t20 = &figures.band[o].figure[TR_FIGURE_T20];

        model->octave[o] = (tr_room_octave){
            .t20_s = t20->value,
            .is_reliable = t20->grade == TR_GRADE_GOOD || t20->value < SLOWEST_UNCERTAIN * rt_s,
            .is_good = t20->grade == TR_GRADE_GOOD,
        };
    }
    for (size_t b = 0; b < grid->bands; ++b) {
        const tr_figure *const t20 = &figures.band[nearest_octave(grid, b)].figure[TR_FIGURE_T20];

        expected_s[b] = t20->grade == TR_GRADE_GOOD ? fmax(t20->value, rt_s) : rt_s;
    }
    return tr_band_decays_fit(grid, rt_s, expected_s, model->decays, error);
}

static void discard_cut_octaves(tr_room_model *model)
{
    const tr_band_grid *const grid = &model->grid;

    for (size_t b = 0; b < grid->bands; ++b) {
        const tr_band_decay *const decay = &model->decays[b];
        const size_t o = nearest_octave(grid, b);
        const double depth_db =
            decay->level_db[0] - tr_band_decay_level_db(decay, (double)decay->handover);

        if (decay->is_cut && depth_db < T20_DEPTH_DB &&
            tr_band_grid_hz(grid, b, 0.5) < tr_band_at(TR_BANDS_OCTAVE, o).high_hz) {
            model->octave[o] = (tr_room_octave){.t20_s = NAN};
        }
    }
}

tr_status tr_room_model_open(tr_room_model *model, const tr_reshape_analysis *analysis,
                             tr_error *error)
{
    const tr_excerpt *const excerpt = &analysis->excerpt;
    const double rt_s = fmax(analysis->times.rt_s, analysis->decay.fit[TR_FIGURE_T30].time_s);
    tr_band_grid *const grid = &model->grid;

    *grid = tr_band_grid_for(excerpt->audio, excerpt->onset, excerpt->end - excerpt->onset,
                             (tr_decay_times){rt_s, analysis->times.edt_s});
    TR_TRY(fit_decays(model, rt_s, error));
    TR_TRY(tr_noise_tail_new(grid, model->decays, &model->tail, error));
    discard_cut_octaves(model);

    for (size_t b = 0; b < grid->bands; ++b) {
        const tr_room_octave *const octave = &model->octave[nearest_octave(grid, b)];

        model->recorded_hops = tr_max_size(model->recorded_hops, model->decays[b].handover);
        model->slowness[b] =
            octave->is_reliable ? fmax(octave->t20_s / analysis->times.rt_s, 1.0) : 1.0;
    }
    tr_decay_envelope_of(grid, model->decays, &model->envelope);
    return TR_OK;
}

void tr_room_model_close(tr_room_model *model)
{
    tr_noise_tail_free(model->tail);
}

double tr_room_model_level_db(const tr_room_model *model, const tr_band_warp *warp, size_t band,
                              double time)
{
    const double source_time = tr_band_warp_source_time(warp, band, model->slowness[band], time);

    return tr_band_decay_level_db(&model->decays[band], source_time / (double)model->grid.hop);
}

static double total_power(const tr_room_model *model, const tr_band_warp *warp, double time)
{
    double power = 0.0;

    for (size_t b = 0; b < model->grid.bands; ++b) {
        power += tr_db_to_power(tr_room_model_level_db(model, warp, b, time));
    }
    return power;
}

double tr_room_model_fall_time(const tr_room_model *model, const tr_band_warp *warp, double fall_db,
                               double limit)
{
    const double power = total_power(model, warp, warp->common.hold) * tr_db_to_power(-fall_db);
    double early = 0.0;
    double late = limit;

    while (late - early > 1.0) {
        const double middle = 0.5 * (early + late);

        if (total_power(model, warp, middle) > power) {
            early = middle;
        } else {
            late = middle;
        }
    }
    return late;
}
