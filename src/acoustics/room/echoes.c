/*
 * The energy in the band of speech is summed over a window that slides by milliseconds. The decay
 * around a window is read from medians, which other echoes do not move.
 */
#include "acoustics/room/echoes.h"

#include "acoustics/iso3382/decay.h"
#include "base/maths.h"

enum {
    WINDOW_MS = 10,   /* about the ear's integration time */
    EARLIEST_MS = 50, /* what comes sooner fuses with the direct sound (Haas) */
    AROUND_MS = 40, /* on either side: as much as lies between the direct sound and the earliest */
    LATEST_MS = 2000, /* a detour of 700 m */
};

/* The octaves from 500 Hz to 4 kHz. In lower ones, a window's energy varies widely by chance. */
static const tr_band SPEECH = {.low_hz = 355.0, .high_hz = 5600.0};

/* Three times the energy of the decay. That of diffuse sound varies by under 1 dB in a window. */
static const double LEAST_PROMINENCE_DB = 5.0;
static const double MOST_PROMINENCE_DB = 60.0; /* a computed response may be silent around it */
static const double LEAST_WAKE_DB = -10.0; /* of the direct sound's: a wall returns it all alike */

static size_t frame_at(const tr_energy *energy, size_t ms)
{
    return tr_min_size(tr_frames(1e-3 * (double)ms, energy->rate_hz), energy->frames);
}

/* When the window's power first reaches half of its peak. */
static double arrival_s(const tr_energy *energy, size_t ms)
{
    size_t first = frame_at(energy, ms);
    double peak = 0.0;

    for (size_t i = first; i < frame_at(energy, ms + WINDOW_MS); ++i) {
        peak = fmax(peak, tr_energy_mean(energy, i, i + 1));
    }
    while (tr_energy_mean(energy, first, first + 1) < 0.5 * peak) {
        ++first;
    }
    return (double)first / energy->rate_hz;
}

/*
 * An echo repeats the direct sound with the sound that follows that. Within the decay this wake is
 * covered, but once the decay has met the noise, an arrival without one is a stray click.
 * Both wakes are shares of their arrival's energy.
 */
static bool is_stray(const tr_energy *energy, size_t ms, double wake, double direct_wake)
{
    if (wake >= direct_wake * tr_db_to_power(LEAST_WAKE_DB)) {
        return false;
    }

    const tr_decay_model model = tr_noise_floor_of(energy).model;

    return tr_decay_model_at(&model, 1e-3 * (double)ms) < model.noise;
}

void tr_find_echoes(tr_excerpt *excerpt, tr_echoes *echoes)
{
    tr_excerpt start = *excerpt;
    const tr_energy *const energy = &start.energy;
    const tr_band_filter filter = tr_band_filter_for(SPEECH, energy->rate_hz);
    double window[LATEST_MS + 2 * WINDOW_MS + AROUND_MS]; /* the energy from each millisecond on */

    start.energy.frames = frame_at(energy, TR_COUNT(window) + WINDOW_MS);
    start.end = tr_min_size(start.end, start.onset + energy->frames);
    tr_excerpt_filter(&start, &filter);
    for (size_t ms = 0; ms < TR_COUNT(window); ++ms) {
        window[ms] =
            tr_energy_between(energy, frame_at(energy, ms), frame_at(energy, ms + WINDOW_MS));
    }

    /* At a seat with no line of sight, the loudest early sound takes the direct sound's place. */
    const double direct = tr_curve_quantile(window, EARLIEST_MS - WINDOW_MS, 1.0);
    const double wake = tr_curve_quantile(window + 2 * (size_t)WINDOW_MS, AROUND_MS, 0.5);
    const double weakest = direct * tr_db_to_power(TR_UNDER_SPANS_DB);

    echoes->count = 0;
    for (size_t ms = EARLIEST_MS - WINDOW_MS; ms < LATEST_MS && echoes->count < TR_MAX_ECHOES;
         ++ms) {
        const double own = window[ms];

        if (own <= weakest || !tr_is_peak(window + ms, WINDOW_MS)) {
            continue;
        }

        /*
         * Sound that steps up and stays, as after a pre-delay, is no echo. A diffuse echo needs a
         * second window before it has fallen again.
         */
        const double before =
            tr_curve_quantile(window + ms - AROUND_MS, AROUND_MS - WINDOW_MS, 0.5);
        const double after = tr_curve_quantile(window + ms + 2 * (size_t)WINDOW_MS, AROUND_MS, 0.5);
        const double decay = fmax(before, own * tr_db_to_power(-MOST_PROMINENCE_DB));
        const tr_echo echo = {.delay_s = arrival_s(energy, ms),
                              .level_db = tr_power_to_db(fmax(own - decay, 0.0) / direct),
                              .prominence_db = tr_power_to_db(own / decay)};

        if (own >= fmax(before, after) * tr_db_to_power(LEAST_PROMINENCE_DB) &&
            echo.delay_s >= TR_EARLY_SPEECH_S &&
            !is_stray(energy, ms, after / own, wake / direct)) {
            echoes->echo[echoes->count++] = echo;
        }
    }
}
