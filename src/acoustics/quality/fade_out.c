#include "acoustics/quality/fade_out.h"

#include "acoustics/signal/regression.h"
#include "base/maths.h"

enum {
    BLOCKS = 48,
    SHORTEST_FLOOR = 7, /* in blocks, like the next two */
    TREND = 12,
    LONGEST_BEND = 20,
    BEND_PASSES = 2
};

static const double SILENCE_DB = -200.0;
static const double FLOOR_DEPTH_DB = 15.0; /* a floor lies at least this far down */
static const double FLOOR_DRIFT_DB = 3.0;  /* and changes no more than this from end to end */
static const double FLOOR_SLOPE = 0.25;   /* and surely has under this share of the decay's slope */
static const double FLOOR_ROOM_DB = 18.0; /* and lasts as long as the decay takes for this */
static const double FLOOR_DEVIATIONS = 2.0;
static const double FLOOR_EDGE_DB = 1.5;
static const double BANG_DB = 10.0;    /* over a floor, and the end of it */
static const double ARRIVAL_DB = 15.0; /* such a rise is the sound coming after a gap */
static const double BEND_START_DB = 1.0;
static const double BEND_DEPTH_DB = 3.0;

/* A level that holds for less and then drops is part of the response, as in a gated reverb. */
static const double SHORTEST_HOLD_S = 0.25;

/* The level in equal blocks, under that of the loudest. */
typedef struct {
    size_t frames;
    size_t shortest_hold; /* in frames */
    size_t count;
    size_t loudest;
    double level_db[BLOCKS];
} outline;

static size_t block_start(const outline *shape, size_t block)
{
    return block * shape->frames / shape->count;
}

static outline outline_of(const tr_energy *energy, size_t frames)
{
    outline shape = {
        .frames = frames,
        .shortest_hold = tr_frames(SHORTEST_HOLD_S, energy->rate_hz),
        .count = tr_min_size(frames, BLOCKS),
    };

    for (size_t b = 0; b < shape.count; ++b) {
        shape.level_db[b] = tr_power_to_db(
            tr_energy_mean(energy, block_start(&shape, b), block_start(&shape, b + 1)));
        if (shape.level_db[b] > shape.level_db[shape.loudest]) {
            shape.loudest = b;
        }
    }

    const double top_db = shape.level_db[shape.loudest];

    for (size_t b = 0; b < shape.count; ++b) {
        shape.level_db[b] = fmax(shape.level_db[b] - top_db, SILENCE_DB);
    }
    return shape;
}

static bool is_floor(const tr_regression *fit, size_t blocks_of_decay)
{
    const double slope = fabs(tr_regression_slope(fit));
    const double doubt =
        FLOOR_DEVIATIONS * sqrt(tr_regression_residue(fit) / (fit->count - 2.0) / fit->xx);
    const double decay_slope = -fit->mean_y / (double)blocks_of_decay;

    return fit->mean_y < -FLOOR_DEPTH_DB && slope * fit->count < FLOOR_DRIFT_DB &&
           slope + doubt < FLOOR_SLOPE * decay_slope && decay_slope * fit->count > FLOOR_ROOM_DB;
}

/* The block after the longest steady floor that starts at `first`, or 0 if none does. */
static size_t floor_end(const outline *shape, size_t first)
{
    tr_regression fit = {0};
    size_t end = 0;

    for (size_t b = first; b < shape->count && shape->level_db[b] > SILENCE_DB; ++b) {
        if (b > first + 2 && shape->level_db[b] > fit.mean_y + BANG_DB) {
            break;
        }
        tr_regression_add(&fit, (double)b, shape->level_db[b]);

        const bool is_long = fit.count >= SHORTEST_FLOOR &&
                             block_start(shape, b + 1 - first) >= shape->shortest_hold;

        if (is_long && is_floor(&fit, first - shape->loudest) &&
            shape->level_db[b] > fit.mean_y - FLOOR_EDGE_DB) {
            end = b + 1;
        }
    }
    return end;
}

/* Whether the level leaves its trend at `first` and falls away from it for good. */
static bool bends_at(const outline *shape, size_t first)
{
    tr_regression trend = {0};

    for (size_t b = first - TREND; b < first; ++b) {
        if (shape->level_db[b] > shape->level_db[first - TREND] + ARRIVAL_DB) {
            return false;
        }
        tr_regression_add(&trend, (double)b, shape->level_db[b]);
    }

    const double slope = fmax(-tr_regression_slope(&trend), 0.0);
    const double start_db = tr_regression_at(&trend, (double)first);
    const double blocks = (double)(shape->count - first);
    double mean_gap_db = 0.0;

    for (size_t b = first; b < shape->count; ++b) {
        const double gap_db = start_db - slope * (double)(b - first) - shape->level_db[b];

        if (gap_db < BEND_START_DB) {
            return false;
        }
        mean_gap_db += gap_db / blocks;
    }

    /* A fade at least doubles the slope, and stands out of the level's own scatter. */
    const double decay_slope = -start_db / (double)(first - shape->loudest);
    const double scatter_db = sqrt(tr_regression_residue(&trend) / trend.count);

    return mean_gap_db > BEND_DEPTH_DB + scatter_db + fmax(slope, decay_slope) * blocks / 2.0;
}

/* The frame at which the end bends down, or else the outline's length. */
static size_t bend_start(const outline *shape)
{
    for (size_t b = shape->loudest + TREND; b < shape->count; ++b) {
        const bool is_late = b * BLOCKS >= shape->count * (BLOCKS - LONGEST_BEND) &&
                             block_start(shape, b) >= shape->shortest_hold;

        if (is_late && bends_at(shape, b)) {
            return block_start(shape, b - 1);
        }
    }
    return shape->frames;
}

size_t tr_fade_out_start(const tr_energy *energy)
{
    size_t frames = energy->frames;

    for (size_t pass = 0; pass < BEND_PASSES; ++pass) {
        const outline shape = outline_of(energy, frames);

        for (size_t first = shape.loudest + 1; first < shape.count; ++first) {
            const size_t end = floor_end(&shape, first);

            if (end > 0) {
                return block_start(&shape, end);
            }
        }
        frames = bend_start(&shape);
    }
    return frames;
}
