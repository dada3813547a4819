#include "acoustics/reshape/band_decay.h"

#include "acoustics/iso3382/decay.h"
#include "acoustics/reshape/cutoff.h"
#include "acoustics/signal/levels.h"
#include "acoustics/signal/regression.h"
#include "base/maths.h"

#include <stdint.h>
#include <stdlib.h>

enum {
    FEWEST_HOPS = 2,    /* in a piece */
    FEWEST_VALUES = 24, /* bins times STFT frames in a piece, to average out random fluctuation */
    LATE_KNOTS = 3
};

static const double NOISE_MARGIN_DB = 8.0; /* the recording is given up this far over its noise */
static const double DEEPEST_DB = 60.0;     /* or this far down */
static const double PIECE_DB = 8.0;        /* so that the knots span the deepest decay */
static const double BUILT_UP_DB = -3.0;    /* half the power of the loudest piece */
static const double GAP_DB = -10.0;        /* a hop this far under that is the end of a pre-delay */

/* Under LEAST a band takes its neighbour's slope. Under SURE its slope is held near that one. */
static const double LEAST_RANGE_DB = 15.0;
static const double SURE_RANGE_DB = 30.0;
static const double FLATTEST_UNSURE = 0.85;
static const double STEEPEST_UNSURE = 1.35;

/*
 * A band with little energy or range that decays far more slowly than the whole is most often
 * hum, or rumble that was faded out with the file. Lengthened, it would dominate the tail.
 */
static const double FAINT_DB = -25.0;

static const double FLATTEST_FAINT = 0.6; /* as a share of the expected slope */

/* An echo makes a shelf in the curve, and a line along that shelf says nothing of the decay. */
static const double LEAST_COVERAGE = 0.7;

/* Bounds on the slope of a piece, as a share of the band's own. */
static const double FLATTEST = 0.3;
static const double STEEPEST = 3.0;
static const double FLATTEST_LATE = 0.7;
static const double STEEPEST_LATE = 1.3;

/* Below LATE_DB, a level LINGERING_DB over the envelope is taken for faded-out noise. */
static const double LATE_DB = 30.0;
static const double LINGERING_DB = 2.0;

typedef struct {
    tr_energy energy; /* by STFT frame, from STFT frame 1: the direct sound is left out */
    tr_decay decay;
    size_t bins;
    double fall_db;       /* per hop */
    double least_fall_db; /* a lower bound on the slope, or 0 */
    double expected_fall_db;
    bool is_cut;
    bool borrowed; /* the fall is not the band's own */
} band_analysis;

static void measure_bands(const tr_band_grid *grid, const tr_stft *stft, double *powers)
{
    for (size_t c = 0; c < grid->audio->channels; ++c) {
        for (size_t n = 1; n < grid->count; ++n) {
            tr_stft_transform(stft, grid->audio->samples[c], grid->audio->frames,
                              (ptrdiff_t)(grid->onset + (n - 1) * grid->hop));
            for (size_t b = 0; b < grid->bands; ++b) {
                powers[b * grid->count + n - 1] +=
                    tr_bins_energy(stft->fft->spectrum, grid->edge[b], grid->edge[b + 1]);
            }
        }
    }
}

/* From T20 where the range allows, else from EDT. 0 when the band shows no decay. */
static double own_fall_db(const tr_decay *decay, double rate_hz)
{
    const bool has_t20 = decay->range_db >= SURE_RANGE_DB && decay->fit[TR_FIGURE_T20].found;
    const tr_decay_fit *const fit = &decay->fit[has_t20 ? TR_FIGURE_T20 : TR_FIGURE_EDT];

    return fit->found && decay->range_db >= LEAST_RANGE_DB ? -fit->line.slope_db_per_s / rate_hz
                                                           : 0.0;
}

static void bound_by_neighbour(band_analysis *band, double neighbour_fall_db)
{
    if (band->fall_db <= 0.0) {
        band->fall_db = neighbour_fall_db;
        band->borrowed = true;
    } else if (band->decay.range_db < SURE_RANGE_DB && band->decay.floor.noise > 0.0) {
        band->fall_db = tr_clamp(band->fall_db, FLATTEST_UNSURE * neighbour_fall_db,
                                 STEEPEST_UNSURE * neighbour_fall_db);
    }
    band->fall_db = fmax(band->fall_db, band->least_fall_db);
}

/* Works outwards from the band that has the most range. */
static void settle_slopes(band_analysis *bands, size_t count, double broadband_fall_db)
{
    size_t best = 0;
    double total = 0.0;

    for (size_t b = 0; b < count; ++b) {
        total += bands[b].decay.total;
    }
    for (size_t b = 0; b < count; ++b) {
        if (bands[b].decay.total < total * tr_db_to_power(FAINT_DB) ||
            bands[b].decay.range_db < SURE_RANGE_DB ||
            bands[b].decay.fit[TR_FIGURE_T20].coverage < LEAST_COVERAGE) {
            bands[b].least_fall_db = FLATTEST_FAINT * bands[b].expected_fall_db;
        }
        if (bands[b].decay.range_db > bands[best].decay.range_db) {
            best = b;
        }
    }
    bound_by_neighbour(&bands[best], broadband_fall_db);
    for (size_t b = best + 1; b < count; ++b) {
        bound_by_neighbour(&bands[b], bands[b - 1].fall_db);
    }
    for (size_t b = best; b-- > 0;) {
        bound_by_neighbour(&bands[b], bands[b + 1].fall_db);
    }
}

/* The level in the middle of a stretch of the energy, for a decay of the band's slope. */
static double piece_level_db(const band_analysis *band, size_t from, size_t to)
{
    const double mean = tr_energy_mean(&band->energy, from, to);
    const double clean =
        fmax(mean - band->decay.floor.noise, mean * tr_db_to_power(-NOISE_MARGIN_DB));
    const double half_fall = 0.5 * band->fall_db / TR_DB_PER_NEPER;
    const double count = (double)(to - from);

    return tr_power_to_db(clean * count * sinh(half_fall) / sinh(half_fall * count));
}

static void add_knot(tr_band_decay *model, double time, double level_db)
{
    if (model->knots > 0) {
        const size_t last = model->knots - 1;

        model->fall_db[last] = (model->level_db[last] - level_db) / (time - model->time[last]);
    }
    model->time[model->knots] = time;
    model->level_db[model->knots++] = level_db;
}

static double least_fall_db(const band_analysis *band, bool is_late)
{
    return fmax(band->fall_db * (is_late ? FLATTEST_LATE : FLATTEST), band->least_fall_db);
}

/* Where the decay starts, after any gap or build-up: at the first piece near the loudest. */
static size_t decay_start(const band_analysis *band, size_t piece, size_t usable)
{
    double loudest = 0.0;
    size_t start = 0;

    for (size_t i = 0; i + piece <= usable; ++i) {
        loudest = fmax(loudest, tr_energy_between(&band->energy, i, i + piece));
    }

    const double near = loudest * tr_db_to_power(BUILT_UP_DB);

    while (start + piece < usable &&
           tr_energy_between(&band->energy, start, start + piece) < near) {
        ++start;
    }
    while (start + piece < usable &&
           tr_energy_mean(&band->energy, start, start + 1) * (double)piece <
               near * tr_db_to_power(GAP_DB)) {
        ++start;
    }
    return start;
}

/* Adds one knot for each piece, and returns the number of hops that the knots cover. */
static size_t follow_pieces(const band_analysis *band, size_t usable, tr_band_decay *model)
{
    const size_t shortest = tr_max_size(tr_max_size(FEWEST_HOPS, FEWEST_VALUES / band->bins),
                                        (size_t)fmin(PIECE_DB / band->fall_db, (double)usable));
    const size_t start = decay_start(band, shortest, usable);
    const size_t length = usable - start;
    const size_t pieces = tr_min_size(tr_max_size(length / shortest, 1), TR_BAND_KNOTS - 1);

    for (size_t p = 0; p < pieces; ++p) {
        const size_t from = start + p * length / pieces;
        const size_t to = start + (p + 1) * length / pieces;
        const double time = 0.5 * (double)(from + to + 1);
        const double level_db = piece_level_db(band, from, to);

        if (p == 0) {
            add_knot(model, 0.0, level_db + band->fall_db * time);
            add_knot(model, time, level_db);
            continue;
        }

        const double last_db = model->level_db[model->knots - 1];
        const double gap = time - model->time[model->knots - 1];
        const bool is_late = level_db < model->level_db[0] - LATE_DB;
        const double highest_db = last_db - gap * least_fall_db(band, is_late);

        if ((is_late || band->least_fall_db > 0.0) && level_db > highest_db + LINGERING_DB) {
            return from;
        }
        add_knot(model, time,
                 tr_clamp(level_db, last_db - gap * band->fall_db * STEEPEST, highest_db));
    }
    return usable;
}

static double late_fall_db(const band_analysis *band, const tr_band_decay *model)
{
    tr_regression fit = {0};

    for (size_t k = model->knots - tr_min_size(model->knots, LATE_KNOTS); k < model->knots; ++k) {
        tr_regression_add(&fit, model->time[k], model->level_db[k]);
    }
    return tr_clamp(-tr_regression_slope(&fit), least_fall_db(band, true),
                    STEEPEST_LATE * band->fall_db);
}

/* The number of hops in which the decay is clear of the noise. */
static size_t usable_length(const band_analysis *band)
{
    const tr_noise_floor *const floor = &band->decay.floor;
    const double fall_db = fmax(floor->fall * TR_DB_PER_NEPER, FLATTEST * band->fall_db);
    const double clear =
        (double)floor->end - (floor->noise > 0.0 ? NOISE_MARGIN_DB / fall_db : 0.0);
    const double depth_db = band->borrowed ? PIECE_DB : DEEPEST_DB;
    const double least = (double)tr_min_size(TR_HANDOVER_HOPS, band->energy.frames);

    const size_t start = band->borrowed ? 0 : decay_start(band, 1, floor->end);

    return (size_t)fmax(fmin(clear, (double)start + depth_db / band->fall_db), least);
}

static tr_band_decay model_of(const band_analysis *band)
{
    tr_band_decay model = {.noise = band->decay.floor.noise, .is_cut = band->is_cut};

    model.handover = 1 + follow_pieces(band, usable_length(band), &model);
    model.fall_db[model.knots - 1] = late_fall_db(band, &model);
    return model;
}

static double *late_fall_of(tr_band_decay *decay)
{
    return &decay->fall_db[decay->knots - 1];
}

/* Smooths the extrapolated slopes across bands, so that an error leaves no band ringing alone. */
static void even_out_late_falls(tr_band_decay *decays, size_t count)
{
    double below = *late_fall_of(&decays[0]);

    for (size_t b = 0; b + 1 < count; ++b) {
        const double own = *late_fall_of(&decays[b]);

        *late_fall_of(&decays[b]) = cbrt(below * own * *late_fall_of(&decays[b + 1]));
        below = own;
    }
}

/* Ends each band's energy where the band is cut off. */
static void apply_cutoffs(band_analysis *bands, size_t count, double broadband_fall_db)
{
    size_t above = SIZE_MAX;

    for (size_t b = count; b-- > 0;) {
        tr_energy *const energy = &bands[b].energy;
        const size_t span = tr_max_size(FEWEST_HOPS, FEWEST_VALUES / bands[b].bins);
        const size_t own = tr_band_cutoff(energy, span, broadband_fall_db);

        bands[b].is_cut = own < energy->frames;
        if (bands[b].is_cut) {
            /* A sweep's cut runs down through a band, and enters it as it leaves the one above. */
            energy->frames = tr_max_size(tr_min_size(own, above), own / 2);

            const double lost = energy->remaining[energy->frames];

            for (size_t i = 0; i <= energy->frames; ++i) {
                energy->remaining[i] -= lost;
            }
        }
        above = bands[b].is_cut ? own : SIZE_MAX;
    }
}

static void fit_bands(const tr_band_grid *grid, double *powers, double rt_s,
                      const double *expected_s, tr_band_decay *decays)
{
    const double rate_hz = grid->audio->rate_hz / (double)grid->hop;
    const double broadband_fall_db = 60.0 / (rt_s * rate_hz);
    band_analysis bands[TR_GRID_BANDS] = {0};

    for (size_t b = 0; b < grid->bands; ++b) {
        band_analysis *const band = &bands[b];

        band->energy = (tr_energy){.rate_hz = rate_hz, .frames = grid->count - 1};
        band->energy.remaining = powers + b * grid->count;
        tr_energy_integrate(&band->energy);
        band->bins = grid->edge[b + 1] - grid->edge[b];
        band->expected_fall_db = 60.0 / (expected_s[b] * rate_hz);
    }
    apply_cutoffs(bands, grid->bands, broadband_fall_db);
    for (size_t b = 0; b < grid->bands; ++b) {
        bands[b].decay = tr_decay_of(&bands[b].energy, 0.0);

        /* A band that ends before it can have fallen far shows only its cut, or chance. */
        const bool is_brief = (double)bands[b].energy.frames * broadband_fall_db < LEAST_RANGE_DB;

        bands[b].fall_db = is_brief ? 0.0 : own_fall_db(&bands[b].decay, rate_hz);
    }
    settle_slopes(bands, grid->bands, broadband_fall_db);
    for (size_t b = 0; b < grid->bands; ++b) {
        decays[b] = model_of(&bands[b]);
    }
    even_out_late_falls(decays, grid->bands);
}

tr_status tr_band_decays_fit(const tr_band_grid *grid, double rt_s, const double *expected_s,
                             tr_band_decay *decays, tr_error *error)
{
    tr_stft stft;

    TR_TRY(tr_band_grid_open_stft(grid, &stft, error));

    double *const powers = calloc(grid->bands * grid->count, sizeof(double));

    if (!powers) {
        tr_stft_close(&stft);
        return tr_fail_memory(error);
    }
    measure_bands(grid, &stft, powers);
    fit_bands(grid, powers, rt_s, expected_s, decays);
    free(powers);
    tr_stft_close(&stft);
    return TR_OK;
}
