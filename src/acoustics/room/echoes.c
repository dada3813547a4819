/*
 * The energy in the band of speech is summed over a window that slides by milliseconds. The decay
 * around a window is read from medians, which other echoes do not move.
 */
#include "acoustics/room/echoes.h"

#include "acoustics/signal/levels.h"
#include "base/maths.h"

enum {
    WINDOW_MS = 10,   /* about the ear's integration time */
    EARLIEST_MS = 50, /* what comes sooner fuses with the direct sound (Haas) */
    AROUND_MS = 40, /* on either side: as much as lies between the direct sound and the earliest */
    LATEST_MS = 2000, /* a detour of 700 m */
};

/* The octaves from 500 Hz to 4 kHz. In lower ones, a window's energy varies widely by chance. */
static const tr_band SPEECH = {.low_hz = 355.0, .high_hz = 5600.0};
static const double HIGHEST_SHARE = 0.45; /* of the rate, so that the filter exists at any */

/* Three times the energy of the decay. That of diffuse sound varies by under 1 dB in a window. */
static const double LEAST_PROMINENCE_DB = 5.0;
static const double MOST_PROMINENCE_DB = 60.0; /* a computed response may be silent around it */

/* Under the direct sound. Speech stands no higher over the noise of a quiet room. */
static const double WEAKEST_DB = -40.0;

static size_t frame_at(const tr_energy *energy, size_t ms)
{
    return tr_min_size(tr_frames(1e-3 * (double)ms, energy->rate_hz), energy->frames);
}

static double window_at(const tr_energy *energy, size_t ms)
{
    return tr_energy_between(energy, frame_at(energy, ms), frame_at(energy, ms + WINDOW_MS));
}

/* Of the windows that start in these milliseconds. */
static double quantile_of(const tr_energy *energy, size_t from_ms, size_t count, double share)
{
    double windows[EARLIEST_MS];

    for (size_t i = 0; i < count; ++i) {
        windows[i] = window_at(energy, from_ms + i);
    }
    return tr_quantile(windows, count, share);
}

/* No window that overlaps this one is louder, and no earlier one as loud. */
static bool is_peak(const tr_energy *energy, size_t ms)
{
    const double own = window_at(energy, ms);

    for (size_t i = 1; i <= WINDOW_MS; ++i) {
        if (window_at(energy, ms - i) >= own || window_at(energy, ms + i) > own) {
            return false;
        }
    }
    return true;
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

void tr_find_echoes(tr_excerpt *excerpt, tr_echoes *echoes)
{
    const tr_energy *const energy = &excerpt->energy;
    const tr_band band = {.low_hz = SPEECH.low_hz,
                          .high_hz = fmin(SPEECH.high_hz, HIGHEST_SHARE * energy->rate_hz)};
    const tr_band_filter filter = tr_band_filter_for(band, energy->rate_hz);
    const size_t side = AROUND_MS - WINDOW_MS;

    tr_excerpt_filter(excerpt, &filter);

    /* At a seat with no line of sight, the loudest early sound takes the direct sound's place. */
    const double direct = quantile_of(energy, 0, EARLIEST_MS - WINDOW_MS, 1.0);
    const double weakest = direct * tr_db_to_power(WEAKEST_DB);

    echoes->count = 0;
    for (size_t ms = EARLIEST_MS - WINDOW_MS; ms < LATEST_MS && echoes->count < TR_MAX_ECHOES;
         ++ms) {
        const double own = window_at(energy, ms);

        if (own <= weakest || !is_peak(energy, ms)) {
            continue;
        }

        /* Sound that steps up and stays, as after a pre-delay, is no echo. A diffuse echo needs
         * a second window before it has fallen again.
         */
        const double before = quantile_of(energy, ms - AROUND_MS, side, 0.5);
        const double after = quantile_of(energy, ms + WINDOW_MS + WINDOW_MS, AROUND_MS, 0.5);
        const double decay = fmax(before, own * tr_db_to_power(-MOST_PROMINENCE_DB));
        const tr_echo echo = {.delay_s = arrival_s(energy, ms),
                              .level_db = tr_power_to_db(fmax(own - decay, 0.0) / direct),
                              .prominence_db = tr_power_to_db(own / decay)};

        if (own >= fmax(before, after) * tr_db_to_power(LEAST_PROMINENCE_DB) &&
            echo.delay_s >= 1e-3 * EARLIEST_MS) {
            echoes->echo[echoes->count++] = echo;
        }
    }
}
