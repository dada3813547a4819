#include "acoustics/iso3382/noise_floor.h"

#include "acoustics/quality/fade_out.h"
#include "acoustics/signal/regression.h"
#include "base/maths.h"

enum {
    ITERATIONS = 5,
    INTERVALS = 10,   /* that the late decay is averaged in */
    SCAN_STEPS = 256, /* a scan moves on by this share of the time gone */
    LAST_SHARE = 10   /* the noise is taken over at least a tenth of the response */
};

/* Levels over the noise. */
static const double FIT_TOP_DB = 27.0;
static const double FIT_BOTTOM_DB = 7.0;
static const double CROSSING_DB = 3.0;
static const double SUNK_DB = 1.5;
static const double GAP_DB = -10.0;

static const double NOISE_MARGIN_DB =
    10.0; /* of decay, from the crossing to where noise is taken */
static const double SETTLED_S = 0.25;
static const double SHORTEST_FIT = 0.25;  /* as a share of the decay's length */
static const double LEAST_FLOOR_DB = 8.0; /* the decay that a floor must have room for */
static const double FLOOR_SLOPE = 0.6;    /* a floor falls by less than this share of the decay */
static const double LONG_FLOOR_SHARE = 0.4;
static const double ECHO_DB = 30.0; /* what rises this far out of silence is an echo, not noise */

typedef struct {
    double level_db; /* at frame 0 */
    double fall_db;  /* a frame; 0 when there is no decay */
} late_line;

/*
 * The frame after which the power stays under `over_db` above the noise, on average over any
 * stretch. This needs no smoothing interval, and gaps between echoes do not end it. A bang that
 * comes long after the decay has sunk into the noise is left out.
 */
static size_t fall_frame(const tr_energy *energy, double noise, double over_db)
{
    const double power = noise * tr_db_to_power(over_db);
    const double gap_power = noise * tr_db_to_power(GAP_DB);
    const size_t settled = tr_frames(SETTLED_S, energy->rate_hz);
    size_t fallen = 0;

    for (size_t i = 1; i <= energy->frames; i += 1 + i / SCAN_STEPS) {
        if (tr_energy_mean(energy, fallen, i) > power) {
            fallen = i;
        } else if (i - fallen > tr_max_size(settled, fallen / 2) &&
                   tr_energy_mean(energy, (fallen + i) / 2, i) > gap_power) {
            break;
        }
    }
    return fallen;
}

static late_line fit_late_line(const tr_energy *energy, size_t from, size_t to, double noise)
{
    const size_t first = tr_min_size(from, (size_t)((double)to * (1.0 - SHORTEST_FIT)));
    const size_t count = tr_min_size(to - first, INTERVALS);
    tr_regression fit = {0};

    for (size_t i = 0; i < count; ++i) {
        const size_t start = first + i * (to - first) / count;
        const size_t end = first + (i + 1) * (to - first) / count;

        /* An interval between two echoes takes the mean of what is left. */
        const double power =
            fmax(tr_energy_mean(energy, start, end), tr_energy_mean(energy, start, to)) - noise;

        if (power > 0.0) {
            tr_regression_add(&fit, 0.5 * (double)(start + end), tr_power_to_db(power));
        }
    }
    return (late_line){tr_regression_at(&fit, 0.0), fmax(-tr_regression_slope(&fit), 0.0)};
}

static size_t frame_at_level(late_line line, double level_db, size_t limit)
{
    const double frame = line.fall_db > 0.0 ? (line.level_db - level_db) / line.fall_db : 0.0;

    return (size_t)tr_clamp(round(frame), 0.0, (double)limit);
}

/* Whether the end of the response lies flatter than the decay would. */
static bool has_floor(const tr_energy *energy, double noise, late_line line)
{
    const size_t from = fall_frame(energy, noise, CROSSING_DB);
    const size_t half = (energy->frames - from) / 2;

    if (half == 0) {
        return false;
    }

    const double decay_db = line.fall_db * (double)half;
    const double drop_db = tr_power_to_db(tr_energy_mean(energy, from, from + half)) -
                           tr_power_to_db(tr_energy_mean(energy, from + half, energy->frames));
    const bool is_long = 2.0 * (double)half > LONG_FLOOR_SHARE * (double)energy->frames;

    if (drop_db < -ECHO_DB) {
        return false;
    }
    return (2.0 * decay_db > LEAST_FLOOR_DB && drop_db < FLOOR_SLOPE * decay_db) ||
           (is_long && drop_db < CROSSING_DB);
}

static tr_noise_floor floor_at(size_t end, double noise, late_line line, double highest_power)
{
    const double power = tr_db_to_power(line.level_db - line.fall_db * (double)end);

    return (tr_noise_floor){
        .end = end,
        .noise = noise,
        .end_power = line.fall_db > 0.0 ? fmin(power, highest_power) : 0.0,
        .fall = line.fall_db / TR_DB_PER_NEPER,
    };
}

tr_noise_floor tr_noise_floor_of(const tr_energy *energy)
{
    if (energy->is_whole) {
        return (tr_noise_floor){.end = energy->frames};
    }

    const tr_energy trusted = {energy->rate_hz, tr_fade_out_start(energy), energy->remaining,
                               false};
    const size_t frames = trusted.frames;
    const size_t last_part = frames - tr_max_size(frames / LAST_SHARE, 1);
    const double last_power = tr_energy_mean(&trusted, last_part, frames);
    double noise = last_power;
    late_line line = {0.0, 0.0};

    for (size_t i = 0; i < ITERATIONS; ++i) {
        const size_t to = fall_frame(&trusted, noise, FIT_BOTTOM_DB);

        if (to == 0) {
            return (tr_noise_floor){.end = frames};
        }
        line = fit_late_line(&trusted, fall_frame(&trusted, noise, FIT_TOP_DB), to, noise);

        const size_t clear = frame_at_level(line, tr_power_to_db(noise) - NOISE_MARGIN_DB, frames);

        noise = tr_energy_mean(&trusted, tr_min_size(tr_max_size(clear, to), last_part), frames);
    }

    if (!has_floor(&trusted, noise, line)) {
        const size_t from = fall_frame(&trusted, noise, FIT_TOP_DB - FIT_BOTTOM_DB);

        return floor_at(frames, 0.0, fit_late_line(&trusted, from, frames, 0.0), last_power);
    }

    /* The line alone would overshoot a gated tail, and stop short of one that flattens. */
    const size_t earliest = tr_max_size(fall_frame(&trusted, noise, FIT_BOTTOM_DB), 1);
    const size_t latest = fall_frame(&trusted, noise, SUNK_DB);
    const size_t crossing = frame_at_level(line, tr_power_to_db(noise), latest);

    return floor_at(tr_max_size(crossing, earliest), noise, line,
                    noise * tr_db_to_power(CROSSING_DB));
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
