#include "acoustics/reshape/warp.h"

#include "base/maths.h"

#include <string.h>

static const double ENVELOPE_DEPTH_DB = 80.0; /* beyond this it goes on as a straight line */

double tr_warp_source_time(const tr_warp *warp, double time)
{
    const double held = time < warp->hold ? time : warp->hold;
    const double early = time < warp->knee ? time : warp->knee;
    const double late = time < warp->deep ? time : warp->deep;

    return held + warp->early_rate * (early - held) + warp->late_rate * (late - early) +
           warp->deep_rate * (time - late);
}

void tr_band_warp_stretch(tr_band_warp *warp, const tr_band_grid *grid,
                          const double stretch[TR_OCTAVE_BANDS])
{
    const double lowest_hz = tr_band_at(TR_BANDS_OCTAVE, 0).low_hz;

    memcpy(warp->octave_stretch, stretch, sizeof(warp->octave_stretch));
    tr_band_grid_interpolate(grid, stretch, warp->stretch);
    for (size_t b = 0; b < grid->bands && tr_band_grid_hz(grid, b, 1.0) < lowest_hz; ++b) {
        warp->stretch[b] = warp->tilt[b];
    }
}

double tr_band_warp_source_time(const tr_band_warp *warp, size_t band, double slowness, double time)
{
    tr_warp own = warp->common;

    if (time < own.hold) {
        return time;
    }
    own.deep *= slowness;

    const double past_deep = time - own.hold - (own.deep - own.hold) * warp->stretch[band];

    return tr_warp_source_time(&own, past_deep > 0.0 ? own.deep + past_deep / warp->tilt[band]
                                                     : own.deep + past_deep / warp->stretch[band]);
}

static double sum_db(const tr_band_grid *grid, const tr_band_decay *decays, double time)
{
    const double hop = (double)grid->hop;
    double power = 0.0;

    for (size_t b = 0; b < grid->bands; ++b) {
        power += tr_db_to_power(tr_band_decay_level_db(&decays[b], time / hop));
    }

    /* Parseval's theorem, for half of the spectrum of a windowed STFT frame. */
    return tr_power_to_db(power / (hop * hop));
}

void tr_decay_envelope_of(const tr_band_grid *grid, const tr_band_decay *decays,
                          tr_decay_envelope *envelope)
{
    const double bottom_db = sum_db(grid, decays, 0.0) - ENVELOPE_DEPTH_DB;
    const double longest = TR_MAX_RESPONSE_S * grid->audio->rate_hz;
    double length = (double)grid->hop;

    while (length < longest && sum_db(grid, decays, length) > bottom_db) {
        length *= M_SQRT2;
    }
    envelope->step = length / (TR_ENVELOPE_POINTS - 1);
    for (size_t i = 0; i < TR_ENVELOPE_POINTS; ++i) {
        envelope->level_db[i] = sum_db(grid, decays, (double)i * envelope->step);
    }
}

double tr_decay_envelope_level_db(const tr_decay_envelope *envelope, double time)
{
    const double at = time / envelope->step;
    const size_t i = at < TR_ENVELOPE_POINTS - 2 ? (size_t)at : TR_ENVELOPE_POINTS - 2;

    return envelope->level_db[i] +
           (at - (double)i) * (envelope->level_db[i + 1] - envelope->level_db[i]);
}

double tr_decay_envelope_time(const tr_decay_envelope *envelope, double from, double fall_db)
{
    const double level_db = tr_decay_envelope_level_db(envelope, from) - fall_db;
    size_t i = 0;

    while (i + 2 < TR_ENVELOPE_POINTS && envelope->level_db[i + 1] > level_db) {
        ++i;
    }

    const double step_db = envelope->level_db[i] - envelope->level_db[i + 1];

    return envelope->step *
           ((double)i + (step_db > 0.0 ? (envelope->level_db[i] - level_db) / step_db : 0.0));
}
