#include "acoustics/decay/reshaper/warp.h"

#include "base/maths.h"

static const double CONTOUR_DEPTH_DB = 80.0; /* beyond this it goes on as a straight line */

double tr_warp_source_time(const tr_warp *warp, double time)
{
    const double held = time < warp->hold ? time : warp->hold;
    const double early = time < warp->knee ? time : warp->knee;
    const double late = time < warp->deep ? time : warp->deep;

    return held + warp->early_pace * (early - held) + warp->late_pace * (late - early) +
           warp->deep_pace * (time - late);
}

double tr_warp_result_time(const tr_warp *warp, double source_time)
{
    const tr_warp inverse = {
        .hold = warp->hold,
        .knee = tr_warp_source_time(warp, warp->knee),
        .deep = tr_warp_source_time(warp, warp->deep),
        .early_pace = 1.0 / warp->early_pace,
        .late_pace = 1.0 / warp->late_pace,
        .deep_pace = 1.0 / warp->deep_pace,
    };

    return tr_warp_source_time(&inverse, source_time);
}

static double sum_db(const tr_slices *slices, const tr_band_decay *decays, double time)
{
    const double hop = (double)slices->hop;
    double power = 0.0;

    for (size_t b = 0; b < slices->bands; ++b) {
        power += tr_db_to_power(tr_band_decay_level_db(&decays[b], time / hop));
    }

    /* Parseval's theorem, for half of the spectrum of a windowed slice. */
    return tr_power_to_db(power / (hop * hop));
}

void tr_contour_of(const tr_slices *slices, const tr_band_decay *decays, tr_contour *contour)
{
    const double bottom_db = sum_db(slices, decays, 0.0) - CONTOUR_DEPTH_DB;
    const double longest = TR_MAX_RESPONSE_S * slices->audio->rate_hz;
    double length = (double)slices->hop;

    while (length < longest && sum_db(slices, decays, length) > bottom_db) {
        length *= M_SQRT2;
    }
    contour->step = length / (TR_CONTOUR_POINTS - 1);
    for (size_t i = 0; i < TR_CONTOUR_POINTS; ++i) {
        contour->level_db[i] = sum_db(slices, decays, (double)i * contour->step);
    }
}

double tr_contour_level_db(const tr_contour *contour, double time)
{
    const double at = time / contour->step;
    const size_t i = at < TR_CONTOUR_POINTS - 2 ? (size_t)at : TR_CONTOUR_POINTS - 2;

    return contour->level_db[i] +
           (at - (double)i) * (contour->level_db[i + 1] - contour->level_db[i]);
}

double tr_contour_time(const tr_contour *contour, double from, double fall_db)
{
    const double level_db = tr_contour_level_db(contour, from) - fall_db;
    size_t i = 0;

    while (i + 2 < TR_CONTOUR_POINTS && contour->level_db[i + 1] > level_db) {
        ++i;
    }

    const double step_db = contour->level_db[i] - contour->level_db[i + 1];

    return contour->step *
           ((double)i + (step_db > 0.0 ? (contour->level_db[i] - level_db) / step_db : 0.0));
}
