/* How long the slowest periods take when they come at the pace of a sound card. */
#include "base/maths.h"
#include "base/monotonic.h"
#include "material.h"
#include "players.h"
#include "rows.h"
#include "stream.h"
#include "table.h"
#include "timing.h"

#include <pthread.h>

enum {
    ROUNDS = 5,
    PERIODS = 4096,        /* a whole number of either contender's largest blocks */
    WARM_UP_PERIODS = 512, /* while the caches still hold the other contender */
    PRIORITY = 70,
};

static const double ROOM_S = 10.0;
static const double PERIOD_S = (double)SHORT_PERIOD / RATE_HZ;

static bool become_real_time(void)
{
    const struct sched_param wanted = {.sched_priority = PRIORITY};

    return pthread_setschedparam(pthread_self(), SCHED_FIFO, &wanted) == 0;
}

static double slow_period_s(stream *playing)
{
    static double times_s[PERIODS];
    pacer pace = pacer_start(PERIOD_S);

    for (size_t i = 0; i < WARM_UP_PERIODS; ++i) {
        pacer_wait(&pace);
        stream_period(playing);
    }
    for (size_t i = 0; i < PERIODS; ++i) {
        pacer_wait(&pace);

        const double start_s = tr_monotonic_s();

        stream_period(playing);
        times_s[i] = tr_monotonic_s() - start_s;
    }
    stream_check(playing);
    return quantile(times_s, PERIODS, 0.999);
}

void callback_row(void)
{
    tr_audio *const room = new_room(ROOM_S);
    const float *const sides[TR_SIDES] = {room->samples[0], room->samples[1]};
    zita_spec spec = {.response = sides, .frames = room->frames, .period = SHORT_PERIOD};
    stream own = stream_new(player_processor(new_room_patch(ROOM_S), SHORT_PERIOD));
    double own_s[ROUNDS];
    double zita_s[ROUNDS];

    spec.largest_partition = best_zita_partition(spec);
    spec.paced = true;
    spec.priority = become_real_time() ? PRIORITY : 0;

    stream zita = stream_new(zita_processor(&spec));

    for (size_t i = 0; i < ROUNDS; ++i) {
        own_s[i] = slow_period_s(&own);
        zita_s[i] = slow_period_s(&zita);
    }

    const double slow_s = median(own_s, ROUNDS);
    const double zita_slow_s = median(zita_s, ROUNDS);

    table_row("Callback, 99.9th percentile, 10 s, period 64%s | %.0f µs | zita %.0f µs | %.1f%% of "
              "the period",
              spec.priority > 0 ? "" : " (no real-time priority)", 1e6 * slow_s, 1e6 * zita_slow_s,
              100.0 * slow_s / PERIOD_S);
    stream_free(&own);
    stream_free(&zita);
    tr_audio_free(room);
}
