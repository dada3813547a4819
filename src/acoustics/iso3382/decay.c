#include "acoustics/iso3382/decay.h"

#include "base/maths.h"

static const double CURVE_DEPTH_DB = -40.0;    /* below every span */
static const double LONGEST_CURVE = 0x1p32;    /* in frames */
static const double MOST_RANGE_DB = 200.0;     /* stands for no noise at all */
static const double WORTHWHILE_RANGE_DB = 6.0; /* less is not worth a changed response */
static const double PULSE_DECAY_S = 0.1;       /* a shorter one may be the direct sound alone */
static const double FILTER_RINGING_S = 0.02;   /* a shorter decay is the audible filter's own */

double tr_decay_share_after(const tr_decay *decay, const tr_energy *energy, size_t frame)
{
    if (!(decay->total > 0.0)) {
        return 0.0;
    }
    return fmin(
        tr_noise_floor_remaining(&decay->floor, energy, decay->delay + frame) / decay->total, 1.0);
}

static void trace(const tr_decay *decay, const tr_energy *energy, tr_schroeder *curve)
{
    double level_db = 0.0;

    curve->rate_hz = energy->rate_hz;
    curve->count = 0;
    for (size_t frame = 0; level_db > CURVE_DEPTH_DB && (double)frame < LONGEST_CURVE;
         frame = tr_schroeder_next_frame(frame)) {
        level_db = fmin(level_db, tr_power_to_db(tr_decay_share_after(decay, energy, frame)));
        curve->frame[curve->count] = frame;
        curve->level_db[curve->count++] = level_db;
    }
}

/* The power at which the decay starts, read from the line so that the direct sound is left out. */
static double start_power(const tr_decay *decay, const tr_energy *energy)
{
    const tr_decay_fit *const fit =
        &decay->fit[decay->fit[TR_FIGURE_T20].found ? TR_FIGURE_T20 : TR_FIGURE_EDT];
    const double fall = -fit->line.slope_db_per_s / TR_DB_PER_NEPER / energy->rate_hz;

    if (!fit->found) {
        return energy->remaining[0] / (double)decay->floor.end;
    }

    /* The line of a decay that builds up first starts above any level that it reaches. */
    return decay->total * tr_db_to_power(fmin(fit->line.level_db, 0.0)) * fall;
}

/* The power at which the decay is lost, or 0 if nothing decays. */
static double bottom_of(const tr_decay *decay)
{
    return decay->floor.noise > 0.0 ? decay->floor.noise : decay->floor.end_power;
}

static double range_db(const tr_decay *decay, const tr_energy *energy)
{
    const double bottom = bottom_of(decay);

    if (!(bottom > 0.0)) {
        return energy->is_whole ? MOST_RANGE_DB : 0.0;
    }
    return tr_clamp(tr_power_to_db(start_power(decay, energy) / bottom), 0.0, MOST_RANGE_DB);
}

tr_decay tr_decay_of(const tr_energy *energy, double delay_s)
{
    tr_decay decay = {
        .floor = tr_noise_floor_of(energy),
        .delay = tr_frames(delay_s, energy->rate_hz),
    };
    tr_schroeder curve;

    decay.total = tr_noise_floor_remaining(&decay.floor, energy, 0);
    trace(&decay, energy, &curve);
    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        decay.fit[id] = tr_schroeder_fit(&curve, tr_decay_span_of(id));
    }
    decay.range_db = range_db(&decay, energy);
    return decay;
}

tr_decay tr_decay_broadband(tr_excerpt *excerpt)
{
    const tr_decay whole = tr_decay_of(&excerpt->energy, 0.0);

    /* Behind a strong direct sound, noise can hide the whole room and still leave much range. */
    if (whole.range_db >= tr_wanted_range_db(TR_FIGURE_T30) &&
        (whole.floor.noise == 0.0 || whole.fit[TR_FIGURE_T20].time_s > PULSE_DECAY_S)) {
        return whole;
    }

    const tr_band_filter filter = tr_band_filter_audible(excerpt->energy.rate_hz);

    tr_excerpt_filter(excerpt, &filter);

    const tr_decay audible = tr_decay_of(&excerpt->energy, 0.0);

    const bool is_clearer =
        whole.range_db == 0.0 ||
        bottom_of(&audible) * tr_db_to_power(WORTHWHILE_RANGE_DB) < bottom_of(&whole);

    if (is_clearer && audible.range_db > WORTHWHILE_RANGE_DB &&
        audible.fit[TR_FIGURE_T20].time_s > FILTER_RINGING_S) {
        return audible;
    }
    tr_excerpt_filter(excerpt, NULL);
    return whole;
}
