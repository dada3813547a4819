#include "app/midi/midi_input.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

enum {
    SEEDS = 60
};

/* A sender whose ticks arrive late by a random time, and then only once a period. */
typedef struct {
    tr_random random;
    double jitter_s;
    double period_s;
    double time_s;
    tr_midi_clock clock;
    double bpm; /* in use */
} sender;

static sender sender_of(uint64_t seed)
{
    static const double PERIODS_S[] = {1e-6, 0.001, 256.0 / 48000.0};
    sender made = {.random = tr_random_seeded(seed), .time_s = 1000.0};

    made.jitter_s = tr_random_between(&made.random, 0.0, 0.004);
    made.period_s = PERIODS_S[seed % TR_COUNT(PERIODS_S)];
    return made;
}

/* Returns how often the tempo in use has changed. */
static int send_beats(sender *from, double bpm, int beats)
{
    int changes = 0;

    for (int tick = 0; tick < beats * TR_TICKS_PER_BEAT; ++tick) {
        const double before = from->bpm;
        const double late_s = from->time_s + tr_random_between(&from->random, 0.0, from->jitter_s);

        from->bpm = tr_midi_clock_tick(&from->clock, ceil(late_s / from->period_s) * from->period_s,
                                       before);
        from->time_s += 60.0 / (TR_TICKS_PER_BEAT * bpm);
        changes += from->bpm != before;
    }
    return changes;
}

static void a_steady_clock_is_taken_up_and_its_jitter_moves_nothing(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        sender from = sender_of(seed);
        const double exact = tr_random_between(&from.random, 40.0, 240.0);
        const double bpm = seed % 2 ? exact : round(exact);

        send_beats(&from, bpm, 2);
        assert_near(from.bpm, bpm, 0.01 * bpm);
        assert_at_most(send_beats(&from, bpm, 64), 2);
        assert_near(from.bpm, bpm, 0.002 * bpm);
        assert_at_most(send_beats(&from, bpm, 400), seed % 2);
    }
}

static void a_new_tempo_is_followed_within_six_beats(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        sender from = sender_of(seed);
        const double bpm = 120.0 + (seed % 2 ? 1.0 : -1.0) * tr_random_between(&from.random, 5, 60);

        send_beats(&from, 120.0, 8);
        assert_at_most(send_beats(&from, bpm, 6), 1);
        assert_near(from.bpm, bpm, 0.01 * bpm);
    }
}

static void a_lost_tick_a_hiccup_or_a_pause_leaves_the_tempo(void **state)
{
    static const double GAPS_S[] = {0.5 / TR_TICKS_PER_BEAT, 0.06, 3.0};

    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        sender from = sender_of(seed);

        send_beats(&from, 120.0, 32);
        for (size_t i = 0; i < TR_COUNT(GAPS_S); ++i) {
            from.time_s += GAPS_S[i];
            assert_int_equal(send_beats(&from, 120.0, 17), 0);
        }
        assert_near(from.bpm, 120, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_clock_is_taken_up_and_its_jitter_moves_nothing),
        cmocka_unit_test(a_new_tempo_is_followed_within_six_beats),
        cmocka_unit_test(a_lost_tick_a_hiccup_or_a_pause_leaves_the_tempo),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
