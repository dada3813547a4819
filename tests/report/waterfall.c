#include "report/plot/panels.h"

#include "base/maths.h"
#include "support/check.h"

#include <stdlib.h>

static const double RATE_HZ = 44100.0;

static tr_waterfall *waterfall_of(tr_audio *audio, double span_s)
{
    tr_waterfall *const waterfall = must_allocate(1, sizeof(tr_waterfall));

    require_ok(tr_waterfall_measure(audio, 0, span_s, waterfall, NULL));
    tr_audio_free(audio);
    return waterfall;
}

static void a_mode_starts_at_its_gain_and_falls_at_its_rate(void **state)
{
    const double hz = 47.0;
    const double damping = 3.0 * M_LN10; /* a T60 of 1 s */
    tr_audio *audio;
    size_t peak = 0;

    (void)state;
    require_ok(tr_audio_new(RATE_HZ, 1, tr_frames(2.0, RATE_HZ), &audio, NULL));
    for (size_t i = 0; i < audio->frames; ++i) {
        const double t = (double)i / RATE_HZ;

        audio->samples[0][i] =
            (float)(2.0 * damping / RATE_HZ * cos(2.0 * M_PI * hz * t) * exp(-damping * t));
    }

    tr_waterfall *const waterfall = waterfall_of(audio, 0.8);

    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        peak = waterfall->level_db[0][i] > waterfall->level_db[0][peak] ? i : peak;
    }
    assert_near(waterfall->hz[peak], hz, 0.3);
    assert_near(waterfall->level_db[0][peak], 0.0, 0.3);
    assert_near(waterfall->level_db[10][peak] - waterfall->level_db[40][peak], 60.0 * 0.6, 0.1);
    free(waterfall);
}

static void a_wire_is_flat_and_then_gone(void **state)
{
    tr_audio *audio;

    (void)state;
    require_ok(tr_audio_new(RATE_HZ, 1, tr_frames(1.0, RATE_HZ), &audio, NULL));
    audio->samples[0][100] = 0.5F;

    tr_waterfall *const waterfall = waterfall_of(audio, 0.4);

    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        assert_near(waterfall->level_db[0][i], tr_gain_to_db(0.5), 0.1);
        assert_at_most(waterfall->level_db[10][i], -80.0);
    }
    free(waterfall);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mode_starts_at_its_gain_and_falls_at_its_rate),
        cmocka_unit_test(a_wire_is_flat_and_then_gone),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
