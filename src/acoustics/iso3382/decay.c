#include "acoustics/iso3382/decay.h"

#include "base/maths.h"

/* Both after Lundeby, Vigran, Bietz and Vorländer (1995). */
static const double LATE_SPAN_DB = 20.0; /* of decay above the end, which give the late slope */
static const double MARGIN_DB = 5.0;     /* of decay under the noise, before that counts as met */

static const double WORTHWHILE_RANGE_DB = 6.0; /* less is not worth a changed response */
static const double PULSE_DECAY_S = 0.1;       /* a shorter one may be the direct sound alone */

static const double MODULATIONS_HZ[TR_MODULATIONS] = {0.63, 0.8, 1.0, 1.25, 1.6, 2.0,  2.5,
                                                      3.15, 4.0, 5.0, 6.3,  8.0, 10.0, 12.5};

/*
 * The frame after which the decay is weaker than the noise, on average over any stretch. It is read
 * from the energy itself, as a gated tail or an echo leaves the model. Silence between computed
 * echoes is not noise: if sound follows it, there is no crossing.
 */
static size_t crossing_frame(const tr_energy *energy, size_t frames, double noise)
{
    const size_t settled = tr_frames(TR_SETTLED_S, energy->rate_hz);
    size_t fallen = 0;
    bool has_gaps = false;

    for (size_t i = 1; i <= frames; i = tr_schroeder_next_frame(i)) {
        if (tr_energy_mean(energy, fallen, i) > 2.0 * noise) {
            fallen = has_gaps ? frames : i;
            i = fallen;
        } else if (i - fallen > tr_max_size(settled, fallen / 2) && !has_gaps) {
            if (tr_energy_mean(energy, (fallen + i) / 2, i) > 0.1 * noise) {
                break;
            }
            has_gaps = true;
        }
    }
    return fallen;
}

/* The mean slope of the model over the last stretch before `end_s`, in nepers a second. */
static double late_rate(const tr_decay_model *model, double end_s)
{
    const double last = tr_decay_model_at(model, end_s);
    double from_s = end_s;

    if (!(last > 0.0) || model->energy[1] == 0.0) {
        return model->rate[0];
    }
    for (int part = 31;
         part >= 0 && tr_decay_model_at(model, from_s) < last * tr_db_to_power(LATE_SPAN_DB);
         --part) {
        from_s = end_s * part / 32.0;
    }
    return log(tr_decay_model_at(model, from_s) / last) / (end_s - from_s);
}

tr_noise_floor tr_noise_floor_of(const tr_energy *energy)
{
    tr_noise_floor floor = {.end = energy->frames};
    tr_decay_cells cells;

    if (energy->is_whole) {
        return floor;
    }
    tr_decay_cells_of(energy, &cells);
    floor.model = tr_decay_model_fit(&cells);

    const tr_decay_model *const model = &floor.model;
    const double last_s = cells.edge_s[model->cells];
    const double last = tr_decay_model_at(model, last_s);
    const size_t frames = tr_frames(last_s, energy->rate_hz);
    const size_t crossing = crossing_frame(energy, frames, model->noise);
    const double last_power = exp(cells.level[model->cells - 1]);

    /* Nothing decays unless the start stands over the end. */
    if (crossing == 0 || tr_decay_model_at(model, 0.0) < 2.0 * (last + model->noise)) {
        return floor;
    }
    if (crossing < (last * tr_db_to_power(MARGIN_DB) < model->noise ? frames : frames / 2)) {
        floor.end = crossing;
        floor.noise = model->noise;
        floor.end_power = model->noise;
    } else {
        floor.end = frames;
        floor.end_power = fmin(last + model->noise, 2.0 * last_power);
    }
    /* A pulse within one cell may get any rate, so its energy sets a limit. */
    floor.fall = fmin(late_rate(model, (double)floor.end / energy->rate_hz) / energy->rate_hz,
                      2.0 * log1p(energy->remaining[0] / floor.end_power) / (double)floor.end);
    return floor;
}

double tr_noise_floor_remaining(const tr_noise_floor *floor, const tr_energy *energy, size_t frame)
{
    const double tail = floor->fall > 0.0 ? floor->end_power / floor->fall : 0.0;

    if (frame >= floor->end) {
        return tail * exp(-floor->fall * (double)(frame - floor->end));
    }

    const double noise = floor->noise * (double)(floor->end - frame);

    return fmax(tr_energy_between(energy, frame, floor->end) - noise, 0.0) + tail;
}

double tr_decay_share_after(const tr_decay *decay, const tr_energy *energy, size_t frame)
{
    if (!(decay->total > 0.0)) {
        return 0.0;
    }
    return fmin(
        tr_noise_floor_remaining(&decay->floor, energy, decay->delay + frame) / decay->total, 1.0);
}

size_t tr_decay_frame_at(const tr_decay *decay, const tr_energy *energy, double share)
{
    size_t frame = 0;

    while (decay->delay + frame < decay->floor.end &&
           tr_decay_share_after(decay, energy, frame) > share) {
        frame = tr_schroeder_next_frame(frame);
    }
    return tr_min_size(decay->delay + frame, decay->floor.end);
}

size_t tr_decay_trace(const tr_decay *decay, const tr_energy *energy, double step_s,
                      double lowest_db, double *level_db, size_t most)
{
    double last_db = 0.0;
    size_t point = 0;

    for (; point < most && last_db > lowest_db; ++point) {
        const size_t frame = tr_frames((double)point * step_s, energy->rate_hz);

        if (decay->delay + frame >= decay->floor.end) {
            break;
        }
        last_db = fmin(last_db, tr_power_to_db(tr_decay_share_after(decay, energy, frame)));
        level_db[point] = fmax(last_db, lowest_db);
    }
    return point;
}

static void trace_knots(const tr_decay *decay, const tr_energy *energy, tr_schroeder *curve)
{
    double level_db = 0.0;

    curve->rate_hz = energy->rate_hz;
    curve->count = 0;
    for (size_t frame = 0; level_db > TR_UNDER_SPANS_DB && curve->count < TR_SCHROEDER_KNOTS;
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

/* The power at which the level first falls at under half the rate of T30; or 0 if it never does. */
static double resting_power(const tr_decay *decay, const tr_energy *energy)
{
    const double frames_per_db = decay->fit[TR_FIGURE_T30].time_s / 60.0 * energy->rate_hz;
    const size_t first = tr_min_size(decay->floor.end, tr_frames(-TR_INAUDIBLE_DB, frames_per_db));
    const size_t span = tr_frames(LATE_SPAN_DB, frames_per_db) + 1;
    double lowest = INFINITY;

    for (size_t at = tr_max_size(first, span); at + span <= energy->frames; at += span / 4 + 1) {
        const double later = tr_energy_mean(energy, at, at + span);

        lowest = fmin(lowest, later);
        if (tr_energy_mean(energy, at - span, at) < later * tr_db_to_power(LATE_SPAN_DB / 2.0)) {
            return lowest;
        }
    }
    return 0.0;
}

/*
 * Under every span, the model may stop where a decay steepens, or follow faded noise as a slope,
 * with no figure moving. So past its end or past what is audible, the range goes down to where the
 * level first comes to rest.
 */
static double range_db(const tr_decay *decay, const tr_energy *energy)
{
    const double start_db = tr_power_to_db(start_power(decay, energy));
    double range = start_db - tr_power_to_db(decay->floor.end_power);

    if (!(decay->floor.end_power > 0.0)) {
        return energy->is_whole ? -TR_SILENCE_DB : 0.0;
    }
    if (range > tr_wanted_range_db(TR_FIGURE_T30) && decay->fit[TR_FIGURE_T30].found) {
        const double rest = resting_power(decay, energy);

        range = rest > 2.0 * decay->floor.noise
                    ? fmax(start_db - tr_power_to_db(rest), fmin(range, -TR_INAUDIBLE_DB))
                    : range;
    }
    return tr_clamp(range, 0.0, -TR_SILENCE_DB);
}

tr_decay tr_decay_of(const tr_energy *energy, double delay_s)
{
    tr_decay decay = {
        .floor = tr_noise_floor_of(energy),
        .delay = tr_frames(delay_s, energy->rate_hz),
    };
    tr_schroeder curve;

    decay.total = tr_noise_floor_remaining(&decay.floor, energy, 0);
    trace_knots(&decay, energy, &curve);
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

    tr_decay audible = tr_decay_of(&excerpt->energy, 0.0);
    const bool is_clearer =
        whole.range_db == 0.0 ||
        audible.floor.end_power * tr_db_to_power(WORTHWHILE_RANGE_DB) < whole.floor.end_power;

    /* A decay as short as a pulse is the filter's own. */
    if (is_clearer && audible.range_db > WORTHWHILE_RANGE_DB &&
        audible.fit[TR_FIGURE_T20].time_s > TR_PULSE_S) {
        audible.is_filtered = true;
        return audible;
    }
    tr_excerpt_filter(excerpt, NULL);
    return whole;
}

/* The energy that stands above the noise after the decay has met it. */
static double energy_left_out(const tr_noise_floor *floor, const tr_energy *energy)
{
    double most = 0.0;

    for (size_t to = floor->end; to <= energy->frames; to = tr_schroeder_next_frame(to)) {
        most = fmax(most, tr_energy_between(energy, floor->end, to) -
                              2.0 * floor->noise * (double)(to - floor->end));
    }
    return most;
}

/* The Fourier transform of the squared response (Schroeder, 1981), by Horner's rule from its end.
 */
tr_modulation tr_modulation_of(const tr_decay *decay, const tr_energy *energy)
{
    const tr_noise_floor *const floor = &decay->floor;
    const size_t step = tr_frames(TR_RISE_S, energy->rate_hz);
    const size_t steps =
        tr_decay_frame_at(decay, energy, tr_db_to_power(TR_UNDER_SPANS_DB)) / step + 1;
    tr_modulation modulation = {true, .left_out = energy_left_out(floor, energy) / decay->total};
    double later = tr_noise_floor_remaining(floor, energy, steps * step);
    double complex turn[TR_MODULATIONS];
    double complex sum[TR_MODULATIONS];

    for (size_t m = 0; m < TR_MODULATIONS; ++m) {
        const double radians = 2.0 * M_PI * MODULATIONS_HZ[m] / energy->rate_hz; /* a frame */

        /* What remains is an exponential, whose transform has a closed form. */
        sum[m] = later * floor->fall / (floor->fall + (double complex)I * radians);
        turn[m] = tr_phasor(-radians * (double)step);
    }
    for (size_t i = steps; i-- > 0;) {
        const double remaining = tr_noise_floor_remaining(floor, energy, i * step);

        for (size_t m = 0; m < TR_MODULATIONS; ++m) {
            sum[m] = sum[m] * turn[m] + (remaining - later);
        }
        later = remaining;
    }
    for (size_t m = 0; m < TR_MODULATIONS; ++m) {
        modulation.transfer[m] = fmin(cabs(sum[m]) / decay->total, 1.0);
    }
    return modulation;
}
