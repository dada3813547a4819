#include "acoustics/sweep/simulated_room.h"

#include "acoustics/iso3382/analysis.h"
#include "base/maths.h"
#include "support/check.h"

enum {
    BAND_125 = 1,
    BAND_500 = 3,
    BAND_1000 = 4,
    BAND_8000 = 7
};

static tr_audio *new_hall(double rate_hz)
{
    tr_audio *hall = NULL;

    require_ok(tr_simulated_room(rate_hz, &hall, NULL));
    return hall;
}

static void it_decays_like_a_hall_at_every_rate(void **state)
{
    static const double rates_hz[] = {44100.0, 96000.0};

    (void)state;
    for (size_t r = 0; r < TR_COUNT(rates_hz); ++r) {
        tr_audio *const hall = new_hall(rates_hz[r]);
        tr_channel_analysis room;
        double t30_s[TR_OCTAVE_BANDS];

        require_ok(tr_analyze_together(hall, &room, NULL));
        for (size_t b = 0; b < TR_OCTAVE_BANDS; ++b) {
            t30_s[b] = room.band[b].figure[TR_FIGURE_T30].value;
        }
        assert_near(0.5 * (t30_s[BAND_500] + t30_s[BAND_1000]), 1.6, 0.1);
        assert_between(t30_s[BAND_125], 1.65, 2.0);
        assert_between(t30_s[BAND_8000], 0.8, 1.2);
        assert_between(room.band[BAND_1000].figure[TR_FIGURE_C80].value, -1.0, 4.0);
        tr_audio_free(hall);
    }
}

static void the_direct_sound_is_central_and_the_tail_is_wide(void **state)
{
    tr_audio *const hall = new_hall(48000.0);
    double shared = 0.0;
    double energy = 0.0;

    (void)state;
    for (size_t i = tr_frames(0.2, hall->rate_hz); i < hall->frames; ++i) {
        shared += (double)(hall->samples[0][i] * hall->samples[1][i]);
        energy += tr_square((double)hall->samples[0][i]);
    }
    assert_near(shared / energy, 0.0, 0.1);
    assert_near(hall->samples[0][0], tr_audio_peak(hall), 0.0);
    assert_near(hall->samples[1][0], hall->samples[0][0], 0.0);
    tr_audio_free(hall);
}

static void it_is_the_same_every_time_and_stable_at_the_lowest_rate(void **state)
{
    tr_audio *const first = new_hall(TR_MIN_RATE_HZ);
    tr_audio *const second = new_hall(TR_MIN_RATE_HZ);

    (void)state;
    assert_memory_equal(first->samples[1], second->samples[1], first->frames * sizeof(float));
    assert_between(tr_audio_peak(first), 0.1, 1.0);
    assert_near(first->samples[0][first->frames - 1], 0.0, 1e-7);
    tr_audio_free(first);
    tr_audio_free(second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_decays_like_a_hall_at_every_rate),
        cmocka_unit_test(the_direct_sound_is_central_and_the_tail_is_wide),
        cmocka_unit_test(it_is_the_same_every_time_and_stable_at_the_lowest_rate),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
