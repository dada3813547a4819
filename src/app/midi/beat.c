#include "acoustics/signal/regression.h"
#include "app/midi/midi_input.h"
#include "base/maths.h"

#include <string.h>

static const double LONGEST_BEAT_S = 3.0;
static const double SHORTEST_BEAT_S = 0.05; /* anything quicker is a switch bouncing */
static const double NEW_TEMPO = 0.3;        /* a beat this far from the mean starts another */

static double mean_beat_s(const tr_tap_tempo *taps)
{
    return taps->count < 2
               ? 0.0
               : (taps->times_s[taps->count - 1] - taps->times_s[0]) / (double)(taps->count - 1);
}

static void keep_last(tr_tap_tempo *taps, size_t count)
{
    memmove(taps->times_s, taps->times_s + taps->count - count, count * sizeof(double));
    taps->count = count;
}

double tr_tap_tempo_add(tr_tap_tempo *taps, double time_s)
{
    const double beat_s = taps->count > 0 ? time_s - taps->times_s[taps->count - 1] : HUGE_VAL;

    if (beat_s < SHORTEST_BEAT_S) {
        return mean_beat_s(taps);
    }
    if (beat_s > LONGEST_BEAT_S) {
        keep_last(taps, 0);
    } else if (taps->count > 1 && fabs(beat_s / mean_beat_s(taps) - 1.0) > NEW_TEMPO) {
        keep_last(taps, 1);
    } else if (taps->count == TR_TAPS_KEPT) {
        keep_last(taps, TR_TAPS_KEPT - 1);
    }
    taps->times_s[taps->count++] = time_s;
    return mean_beat_s(taps);
}

/*
 * A clock's tempo is a least-squares line through its ticks' times, with hysteresis. Every change
 * of a delay is heard, so the tempo in use stays until some stretch of ticks refutes it. A fresh
 * stretch of that length then gives the next one.
 */
enum {
    SHORTEST_STRETCH = 2 * TR_TICKS_PER_BEAT,
    TICKS_PER_TEST = TR_TICKS_PER_BEAT / 2,
};

static const double LONGEST_TICK_S = 0.25; /* a longer gap means that the clock had stopped */
static const double REFUTING_ERRORS = 5.0; /* standard errors */
static const double ROUNDING_ERRORS = 3.0;
/* Ticks that arrive once a period wander this far without looking like noise. */
static const double WANDER_S = 0.008;
static const double CRYSTAL_ERROR = 2e-4;

typedef struct {
    double tick_s;
    double error_s; /* the standard error of that */
    size_t count;
} tick_fit;

static tick_fit fit_ticks(const double *times_s, size_t count)
{
    tr_regression fit = {0};

    for (size_t i = 0; i < count; ++i) {
        tr_regression_add(&fit, (double)i, times_s[i] - times_s[0]);
    }
    return (tick_fit){tr_regression_slope(&fit),
                      sqrt(tr_regression_residue(&fit) / (double)(count - 2) / fit.xx), count};
}

/* Also its own inverse. */
static double tick_s_of(double bpm)
{
    return 60.0 / (TR_TICKS_PER_BEAT * bpm);
}

static bool refutes(tick_fit fit, double tick_s)
{
    return fabs(fit.tick_s - tick_s) >
           fmax(REFUTING_ERRORS * fit.error_s, WANDER_S / (double)fit.count);
}

/* The roundest tempo that the fit allows. */
static double round_tempo(tick_fit fit)
{
    static const double STEPS_PER_BPM[] = {1.0, 2.0, 10.0, 100.0};
    const double bpm = tick_s_of(fit.tick_s);
    const double doubt = bpm * (ROUNDING_ERRORS * fit.error_s / fit.tick_s + CRYSTAL_ERROR);

    for (size_t i = 0; i < TR_COUNT(STEPS_PER_BPM); ++i) {
        const double rounded = round(bpm * STEPS_PER_BPM[i]) / STEPS_PER_BPM[i];

        if (fabs(rounded - bpm) <= doubt) {
            return rounded;
        }
    }
    return bpm;
}

static void start_over(tr_midi_clock *clock, size_t awaited)
{
    clock->count = 0;
    clock->ticks = 0;
    clock->awaited = awaited;
}

static double settle(tr_midi_clock *clock, double in_use_bpm)
{
    const size_t half = clock->count / 2;
    const tick_fit whole = fit_ticks(clock->times_s, clock->count);

    /* A lost tick or a change of tempo within the stretch sets its halves apart from the whole. */
    if (!(whole.tick_s > 0.0) || refutes(fit_ticks(clock->times_s, half), whole.tick_s) ||
        refutes(fit_ticks(clock->times_s + half, half), whole.tick_s)) {
        start_over(clock, SHORTEST_STRETCH);
        return in_use_bpm;
    }
    clock->awaited = 0;
    return in_use_bpm > 0.0 && !refutes(whole, tick_s_of(in_use_bpm)) ? in_use_bpm
                                                                      : round_tempo(whole);
}

double tr_midi_clock_tick(tr_midi_clock *clock, double time_s, double in_use_bpm)
{
    if (fabs(time_s - clock->last_s) > LONGEST_TICK_S ||
        (in_use_bpm <= 0.0 && clock->awaited == 0)) {
        start_over(clock, SHORTEST_STRETCH);
    }
    if (clock->count == TR_TICKS_KEPT) {
        memmove(clock->times_s, clock->times_s + 1, --clock->count * sizeof(double));
    }
    clock->times_s[clock->count++] = clock->last_s = time_s;

    if (clock->count == clock->awaited) {
        return settle(clock, in_use_bpm);
    }
    if (++clock->ticks % TICKS_PER_TEST != 0 || in_use_bpm <= 0.0) {
        return in_use_bpm;
    }
    for (size_t stretch = SHORTEST_STRETCH; stretch <= clock->count; stretch *= 2) {
        if (refutes(fit_ticks(clock->times_s + clock->count - stretch, stretch),
                    tick_s_of(in_use_bpm))) {
            start_over(clock, stretch);
        }
    }
    return in_use_bpm;
}
