#include "acoustics/reshape/range.h"

#include "base/maths.h"

static const double LEAST_DECAY_S = 0.1;    /* anything shorter is heard as colour, not as decay */
static const double MOST_CROOKEDNESS = 0.5; /* a line explains under half of such a curve */

static const double MOST_LENGTH = 2.0; /* of a result, in RTs: room for a slower bass */

static tr_status check_decay(const tr_reshape_analysis *analysis, tr_error *error)
{
    const tr_energy *const energy = &analysis->excerpt.energy;
    const tr_decay *const decay = &analysis->decay;
    const tr_decay_fit *const t20 = &decay->fit[TR_FIGURE_T20];
    const double least_db = -tr_decay_span_of(TR_FIGURE_EDT).bottom_db;
    const double length_s = (double)energy->frames / energy->rate_hz;
    const double decay_s = fmax(t20->time_s, decay->fit[TR_FIGURE_T30].time_s);

    if (length_s < LEAST_DECAY_S || (t20->found && decay_s < LEAST_DECAY_S)) {
        return tr_fail(
            error, TR_ERR_SIGNAL,
            "the response is over within %.0f ms, like a cabinet's, so it has no decay to reshape",
            1000.0 * LEAST_DECAY_S);
    }
    if (!t20->found || t20->crookedness > MOST_CROOKEDNESS) {
        return tr_fail(
            error, TR_ERR_SIGNAL,
            "the response drops in steps, like a click or an echo, so it has no decay to reshape");
    }
    if (decay->range_db < least_db || t20->time_s > TR_MAX_RESPONSE_S) {
        return tr_fail(
            error, TR_ERR_SIGNAL,
            "the response falls by only %.0f dB, so it has no decay to reshape; that takes %.0f dB",
            floor(decay->range_db), least_db);
    }
    return TR_OK;
}

static tr_reshape_range range_of(const tr_audio *response, const tr_reshape_analysis *analysis)
{
    const double own_s = analysis->decay.fit[TR_FIGURE_T20].time_s;
    const double onset_s = (double)analysis->excerpt.onset / response->rate_hz;
    const double room_s = TR_MAX_RESPONSE_S - onset_s;
    const double max_rt_s =
        tr_clamp(room_s * 60.0 / TR_RESULT_DEPTH_DB, own_s, TR_MOST_FACTOR * own_s);
    const double longest_s = onset_s + fmin(MOST_LENGTH * max_rt_s, room_s);

    return (tr_reshape_range){
        .own = {own_s, analysis->decay.fit[TR_FIGURE_EDT].time_s},
        .min_rt_s = own_s / TR_MOST_FACTOR,
        .max_rt_s = max_rt_s,
        .max_frames = tr_max_size(tr_frames(longest_s, response->rate_hz), response->frames),
    };
}

tr_status tr_reshape_analyse(const tr_audio *response, tr_reshape_analysis *analysis,
                             tr_error *error)
{
    if (response->frames > tr_frames(TR_MAX_RESPONSE_S, response->rate_hz)) {
        return tr_fail(
            error, TR_ERR_LIMIT,
            "the response lasts %.1f s, and the limit for reshaping is %d s; cut it shorter",
            tr_audio_seconds(response), TR_MAX_RESPONSE_S);
    }
    TR_TRY(tr_excerpt_open(&analysis->excerpt, response, TR_ALL_CHANNELS, error));

    const double total = analysis->excerpt.energy.remaining[0];

    analysis->decay = tr_decay_broadband(&analysis->excerpt);
    analysis->is_filtered = analysis->excerpt.energy.remaining[0] < 0.5 * total;
    analysis->range = range_of(response, analysis);

    const tr_status status = check_decay(analysis, error);

    if (status != TR_OK) {
        tr_excerpt_close(&analysis->excerpt);
    }
    return status;
}

tr_status tr_reshape_range_of(const tr_audio *response, tr_reshape_range *range, tr_error *error)
{
    tr_reshape_analysis analysis;

    TR_TRY(tr_reshape_analyse(response, &analysis, error));
    *range = analysis.range;
    tr_excerpt_close(&analysis.excerpt);
    return TR_OK;
}
