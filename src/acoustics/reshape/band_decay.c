/* Follows each band's measured decay, down to where the model of a decay finds its noise. */
#include "acoustics/iso3382/decay.h"
#include "acoustics/reshape/bands.h"
#include "acoustics/signal/levels.h"
#include "acoustics/signal/regression.h"
#include "base/maths.h"

#include <stdint.h>
#include <stdlib.h>

enum {
    FEWEST_HOPS = 2,    /* in a piece: the STFT's window spreads a sudden end over this many */
    FEWEST_VALUES = 24, /* bins times STFT frames in a piece, to average out random fluctuation */
    LATE_KNOTS = 3
};

static const double NOISE_MARGIN_DB = 8.0; /* the recording is given up this far over its noise */
static const double PIECE_DB = 8.0;        /* so that the knots span the deepest decay */
static const double BUILT_UP_DB = -3.0;    /* half the power of the loudest piece */
static const double GAP_DB = -10.0;        /* a hop this far under that is the end of a pre-delay */

/* With less, a band takes its neighbour's slope. Until it is sure, its own is held near that. */
static const double LEAST_RANGE_DB = 15.0;

/*
 * A band with little energy or range that decays far more slowly than the whole is most often
 * hum, or rumble that was faded out with the file. Lengthened, it would dominate the tail.
 */
static const double FAINT_DB = -25.0;

static const double FLATTEST_FAINT = 0.6; /* as a share of the expected slope */

/* An echo makes a shelf in the curve, and a line along that shelf says nothing of the decay. */
static const double LEAST_COVERAGE = 0.7;

/* Of a piece's slope about the band's own: more is an echo. A late slope is carried on. */
static const double MOST_BEND = 3.0;
static const double LATE_SPREAD = 0.3;

static const double DROP_DB = 12.0; /* a cut: beyond what the decay so far explains */

/* Past the span of T20, a level LINGERING_DB over the envelope is taken for faded-out noise. */
static const double LINGERING_DB = 2.0;

typedef struct {
    tr_energy energy; /* by STFT frame, from STFT frame 1: the direct sound is left out */
    tr_decay decay;
    size_t span;          /* the fewest hops that give a steady level */
    double fall_db;       /* per hop */
    double least_fall_db; /* a lower bound on the slope, or 0 */
    double expected_fall_db;
    bool borrowed; /* the fall is not the band's own */
} band_analysis;

static void measure_bands(const tr_grid_frame *frame, double *powers)
{
    const tr_band_grid *const grid = frame->grid;

    for (size_t n = 1; n < grid->count; ++n) {
        tr_grid_frame_read(frame, n);
        for (size_t c = 0; c < grid->audio->channels; ++c) {
            for (size_t b = 0; b < grid->bands; ++b) {
                powers[b * grid->count + n - 1] += tr_bins_energy(
                    frame->spectra + c * (grid->hop + 1), grid->edge[b], grid->edge[b + 1]);
            }
        }
    }
}

static double mean_db(const tr_energy *energy, size_t from, size_t span)
{
    return tr_power_to_db(tr_energy_mean(energy, from, from + span));
}

/* The start of the loudest `span` hops before `end`. */
static size_t loudest_of(const tr_energy *energy, size_t span, size_t end)
{
    size_t peak = 0;

    for (size_t i = 1; i + span <= end; ++i) {
        if (tr_energy_between(energy, i, i + span) > tr_energy_between(energy, peak, peak + span)) {
            peak = i;
        }
    }
    return peak;
}

/*
 * The hops before the level drops abruptly and for good, or else all of them. A take that stops
 * with the sweep loses its late treble, and a lossy codec drops bands once they are quiet.
 */
static size_t cutoff_of(const tr_energy *energy, size_t span, double fall_db)
{
    const size_t stride = span + FEWEST_HOPS;
    const size_t peak = loudest_of(energy, span, energy->frames);
    size_t cutoff = energy->frames;
    double after_db = -HUGE_VAL; /* the highest level from `i + stride` on */

    for (size_t i = cutoff - tr_min_size(cutoff, stride + span); i >= peak + span; --i) {
        /* The lower of two spans, so that the end of an echo is not taken for a cut. */
        const double before_db = fmin(mean_db(energy, i, span), mean_db(energy, i - span, span));
        const double slope_db = (mean_db(energy, peak, span) - before_db) / (double)(i - peak);

        after_db = fmax(after_db, mean_db(energy, i + stride, span));
        if (before_db - after_db > fmax(slope_db, fall_db) * (double)stride + DROP_DB) {
            cutoff = i + span;
        }
    }
    return cutoff;
}

/* From T20 where the range allows, else from EDT. 0 when the band shows no decay. */
static double own_fall_db(const tr_decay *decay, double rate_hz)
{
    const bool has_t20 = decay->range_db >= TR_SURE_RANGE_DB && decay->fit[TR_FIGURE_T20].found;
    const tr_decay_fit *const fit = &decay->fit[has_t20 ? TR_FIGURE_T20 : TR_FIGURE_EDT];

    return fit->found && decay->range_db >= LEAST_RANGE_DB ? -fit->line.slope_db_per_s / rate_hz
                                                           : 0.0;
}

static void bound_by_neighbour(band_analysis *band, double neighbour_fall_db)
{
    if (band->fall_db <= 0.0) {
        band->fall_db = neighbour_fall_db;
        band->borrowed = true;
    } else if (band->decay.range_db < TR_SURE_RANGE_DB && band->decay.floor.noise > 0.0) {
        /* Noise flattens a slope, so that side has less room. */
        band->fall_db = tr_clamp(band->fall_db, (1.0 - LATE_SPREAD / 2.0) * neighbour_fall_db,
                                 (1.0 + LATE_SPREAD) * neighbour_fall_db);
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
            bands[b].decay.range_db < TR_SURE_RANGE_DB ||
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
    return fmax(band->fall_db * (is_late ? 1.0 - LATE_SPREAD : 1.0 / MOST_BEND),
                band->least_fall_db);
}

/* Where the decay starts, after any gap or build-up: at the first piece near the loudest. */
static size_t decay_start(const band_analysis *band, size_t piece, size_t usable)
{
    const size_t peak = loudest_of(&band->energy, piece, usable);
    const double near = tr_energy_between(&band->energy, peak, tr_min_size(peak + piece, usable)) *
                        tr_db_to_power(BUILT_UP_DB);
    size_t start = 0;

    while (start < peak && tr_energy_between(&band->energy, start, start + piece) < near) {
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
    const size_t shortest =
        tr_max_size(band->span, (size_t)fmin(PIECE_DB / band->fall_db, (double)usable));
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
        const bool is_late = level_db < model->level_db[0] - TR_SURE_RANGE_DB;
        const double highest_db = last_db - gap * least_fall_db(band, is_late);

        if ((is_late || band->least_fall_db > 0.0) && level_db > highest_db + LINGERING_DB) {
            return from;
        }
        add_knot(model, time,
                 tr_clamp(level_db, last_db - gap * band->fall_db * MOST_BEND, highest_db));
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
                    (1.0 + LATE_SPREAD) * band->fall_db);
}

/* The number of hops in which the decay is clear of the noise. */
static size_t usable_length(const band_analysis *band)
{
    const tr_noise_floor *const floor = &band->decay.floor;
    const double fall_db = fmax(floor->fall * TR_DB_PER_NEPER, band->fall_db / MOST_BEND);
    const double clear =
        (double)floor->end - (floor->noise > 0.0 ? NOISE_MARGIN_DB / fall_db : 0.0);
    const double depth_db = band->borrowed ? PIECE_DB : TR_DEEPEST_DB;
    const double least = (double)tr_min_size(TR_HANDOVER_HOPS, band->energy.frames);

    const size_t start = band->borrowed ? 0 : decay_start(band, 1, floor->end);

    return (size_t)fmax(fmin(clear, (double)start + depth_db / band->fall_db), least);
}

/* Ends the band's energy where it is cut off. `above` is the cut of the band above, or SIZE_MAX. */
static size_t apply_cutoff(band_analysis *band, size_t above, double broadband_fall_db)
{
    tr_energy *const energy = &band->energy;
    const size_t own = cutoff_of(energy, band->span, broadband_fall_db);

    if (own == energy->frames) {
        return SIZE_MAX;
    }

    /* A sweep's cut runs down through a band, and enters it as it leaves the one above. */
    energy->frames = tr_max_size(tr_min_size(own, above), own / 2);
    for (size_t i = 0; i <= energy->frames; ++i) {
        energy->remaining[i] -= energy->remaining[energy->frames];
    }
    return own;
}

/* Smooths the extrapolated slopes across bands, so that an error leaves no band ringing alone. */
static void fit_envelopes(const band_analysis *bands, size_t count, tr_band_decay *decays)
{
    double late_db[TR_GRID_BANDS];

    for (size_t b = 0; b < count; ++b) {
        decays[b].noise = bands[b].decay.floor.noise;
        decays[b].handover = 1 + follow_pieces(&bands[b], usable_length(&bands[b]), &decays[b]);
        late_db[b] = late_fall_db(&bands[b], &decays[b]);
    }
    for (size_t b = 0; b < count; ++b) {
        decays[b].fall_db[decays[b].knots - 1] =
            b + 1 < count ? cbrt(late_db[b - (b > 0)] * late_db[b] * late_db[b + 1]) : late_db[b];
    }
}

tr_status tr_band_decays_fit(const tr_grid_frame *frame, double rt_s, const double *expected_s,
                             tr_band_decay *decays, tr_error *error)
{
    const tr_band_grid *const grid = frame->grid;
    const double rate_hz = grid->audio->rate_hz / (double)grid->hop;
    const double broadband_fall_db = 60.0 / (rt_s * rate_hz);
    double *const powers = calloc(grid->bands * grid->count, sizeof(double));
    band_analysis bands[TR_GRID_BANDS] = {0};
    size_t cutoff = SIZE_MAX;

    if (!powers) {
        return tr_fail_memory(error);
    }
    measure_bands(frame, powers);
    for (size_t b = grid->bands; b-- > 0;) {
        band_analysis *const band = &bands[b];

        band->energy = (tr_energy){
            .rate_hz = rate_hz, .frames = grid->count - 1, .remaining = powers + b * grid->count};
        band->span = tr_max_size(FEWEST_HOPS, FEWEST_VALUES / (grid->edge[b + 1] - grid->edge[b]));
        band->expected_fall_db = 60.0 / (expected_s[b] * rate_hz);
        tr_energy_integrate(&band->energy);
        cutoff = apply_cutoff(band, cutoff, broadband_fall_db);
        decays[b] = (tr_band_decay){.is_cut = cutoff != SIZE_MAX};
        band->decay = tr_decay_of(&band->energy, 0.0);

        /* A band that ends before it can have fallen far shows only its cut, or chance. */
        if ((double)band->energy.frames * broadband_fall_db >= LEAST_RANGE_DB) {
            band->fall_db = own_fall_db(&band->decay, rate_hz);
        }
    }
    settle_slopes(bands, grid->bands, broadband_fall_db);
    fit_envelopes(bands, grid->bands, decays);
    free(powers);
    return TR_OK;
}
