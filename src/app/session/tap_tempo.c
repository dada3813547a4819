#include "app/session/tap_tempo.h"

#include <math.h>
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
