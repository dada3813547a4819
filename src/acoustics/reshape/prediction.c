/* The decay times that a warp would give to the detail of a result. */
#include "acoustics/iso3382/onset.h"
#include "acoustics/reshape/solver.h"
#include "acoustics/signal/levels.h"
#include "base/maths.h"

static const double SETTLING_S = 0.1; /* the 63 Hz filter has rung out by 60 dB after this */
static const double PEAK_DB = 20.0;   /* a result has had its highest sample by this fall */

/* Turns the energy of each piece, which `level_db` holds, into the curve as far as T20 needs it. */
static void integrate(tr_schroeder *curve, const size_t *edge, size_t pieces)
{
    const double bottom_db = tr_decay_span_of(TR_FIGURE_T20).bottom_db;
    double *const level = curve->level_db;

    level[pieces] = 0.0;
    for (size_t i = pieces; i-- > 0;) {
        level[i] += level[i + 1];
    }

    const double total_db = tr_power_to_db(level[0]);

    curve->count = 0;
    for (size_t i = 0; i <= pieces && (i == 0 || level[i - 1] >= bottom_db); ++i) {
        level[i] = tr_power_to_db(level[i]) - total_db;
        curve->frame[curve->count++] = edge[i] - edge[0];
    }
}

static double time_s(const tr_schroeder *curve, tr_figure_id id)
{
    return tr_schroeder_fit(curve, tr_decay_span_of(id)).time_s;
}

void tr_band_detail_init(tr_band_detail *detail, const tr_room_model *model)
{
    detail->model = model;
    for (size_t i = 0; i < model->pieces; ++i) {
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            /* Parseval's theorem, for half of the spectrum of a windowed STFT frame. */
            detail->detail[o][i] = (float)(tr_db_to_power(model->start_db) *
                                           (double)(model->edge[i + 1] - model->edge[i]) /
                                           tr_square((double)model->grid.hop));
        }
    }
}

void tr_band_detail_measure(tr_band_detail *detail, const tr_audio *result, const tr_warp *warp,
                            size_t frames)
{
    const tr_room_model *const model = detail->model;
    const size_t onset = model->grid.onset;
    const size_t lead = tr_min_size(onset, tr_frames(SETTLING_S, result->rate_hz));
    const size_t end = tr_min_size(frames, result->frames - onset);
    const size_t *const edge = model->edge;
    double energy[TR_MODEL_PIECES][TR_BANK_OUTPUTS] = {{0.0}};
    tr_warped_envelope envelope;
    size_t pieces = 0;

    while (pieces < model->pieces && edge[pieces + 1] <= end) {
        ++pieces;
    }
    for (size_t c = 0; c < result->channels; ++c) {
        const float *const samples = result->samples[c] + onset;
        tr_octave_bank bank = tr_octave_bank_for(result->rate_hz);
        double unused[TR_BANK_OUTPUTS] = {0.0};

        tr_octave_bank_add_energy(&bank, samples - lead, lead, unused);
        for (size_t i = 0; i < pieces; ++i) {
            tr_octave_bank_add_energy(&bank, samples + edge[i], edge[i + 1] - edge[i], energy[i]);
        }
    }
    tr_warped_envelope_of(model, warp, &envelope);
    for (size_t i = 0; i < pieces; ++i) {
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            detail->detail[o][i] = (float)(energy[i][o] / (double)envelope.power[o][i]);
        }
    }
}

tr_predicted_times tr_band_detail_times(const tr_band_detail *detail, const tr_warp *warp,
                                        size_t first)
{
    const tr_room_model *const model = detail->model;
    tr_predicted_times times = {0};
    tr_warped_envelope envelope;
    tr_schroeder curve;

    tr_warped_envelope_of(model, warp, &envelope);
    curve.rate_hz = model->grid.audio->rate_hz;
    for (size_t o = first; o < TR_BANK_OUTPUTS; ++o) {
        for (size_t i = 0; i < model->pieces; ++i) {
            curve.level_db[i] = (double)detail->detail[o][i] * (double)envelope.power[o][i];
        }
        integrate(&curve, model->edge, model->pieces);
        times.t20_s[o] = time_s(&curve, TR_FIGURE_T20);
    }
    times.edt_s = time_s(&curve, TR_FIGURE_EDT); /* the last output is the broadband one */
    return times;
}

/* Searches only the start for the peak, as searching it all would slow every call by a sixth. */
static size_t result_onset(const tr_room_model *model, const tr_audio *result, const tr_warp *warp)
{
    const size_t onset = model->grid.onset;
    const size_t frames = tr_room_model_fall_frames(model, warp, PEAK_DB, result->frames - onset);
    const tr_audio start = tr_part_of(result, TR_ALL_CHANNELS, 0, onset + frames);

    return tr_onset_from(&start, onset);
}

/* A result has no noise floor, so its energy is used as it is. */
void tr_broadband_detail_measure(tr_broadband_detail *detail, const tr_room_model *model,
                                 const tr_audio *result, const tr_warp *warp)
{
    const size_t onset = model->grid.onset;
    const size_t first = result_onset(model, result, warp);

    detail->model = model;
    detail->pieces = 0;
    detail->edge[0] = first - onset;
    for (size_t from = first, to; from < result->frames; from = to) {
        to = tr_min_size(first + tr_schroeder_next_frame(from - first), result->frames);
        detail->energy[detail->pieces] =
            tr_mean_power(result, from, to - from) * (double)(to - from);
        detail->edge[++detail->pieces] = to - onset;
    }
    tr_warped_envelope_of(model, warp, &detail->envelope);
}

tr_predicted_times tr_broadband_detail_times(const tr_broadband_detail *detail, const tr_warp *warp)
{
    tr_gain_curve gain = tr_gain_curve_between(detail->model, &detail->envelope, warp);
    tr_schroeder curve;

    curve.rate_hz = detail->model->grid.audio->rate_hz;
    for (size_t i = 0; i < detail->pieces; ++i) {
        curve.level_db[i] =
            detail->energy[i] *
            tr_gain_curve_at(&gain, 0.5 * (double)(detail->edge[i] + detail->edge[i + 1] - 1));
    }
    integrate(&curve, detail->edge, detail->pieces);
    return (tr_predicted_times){.t20_s[TR_BANK_BROADBAND] = time_s(&curve, TR_FIGURE_T20),
                                .edt_s = time_s(&curve, TR_FIGURE_EDT)};
}

bool tr_broadband_detail_apply(const tr_broadband_detail *detail, const tr_warp *warp,
                               tr_audio *result)
{
    tr_gain_curve curve = tr_gain_curve_between(detail->model, &detail->envelope, warp);

    tr_gain_curve_apply(&curve, detail->edge[0], result);
    return result_onset(detail->model, result, warp) == detail->model->grid.onset + detail->edge[0];
}
