#include "acoustics/sweep/stage.h"

#include <stdlib.h>

enum {
    POINTS = 400
};

static const double POLE = 0.6;

/* The chart of a microphone that is the filter (1 - POLE) / (1 - POLE / z). */
static tr_calibration *new_chart(double offset_db)
{
    tr_calibration *const chart =
        must_allocate(1, sizeof(tr_calibration) + POINTS * sizeof(tr_calibration_point));

    for (chart->count = 0; chart->count < POINTS; ++chart->count) {
        const double hz = 10.0 * pow(800.0, (double)chart->count / (POINTS - 1));
        const double turn = 2.0 * M_PI * hz / STAGE_RATE_HZ;
        const double power = tr_square(1.0 - POLE) / (1.0 - 2.0 * POLE * cos(turn) + POLE * POLE);

        chart->points[chart->count] = (tr_calibration_point){hz, offset_db + tr_power_to_db(power)};
    }
    return chart;
}

static void hear_through_microphone(tr_audio *audio)
{
    double state = 0.0;

    for (size_t i = 0; i < audio->frames; ++i) {
        state = POLE * state + (1.0 - POLE) * (double)audio->samples[0][i];
        audio->samples[0][i] = (float)state;
    }
}

static void the_microphone_is_undone_in_gain_and_phase(void **state)
{
    tr_calibration *const chart = new_chart(0.0);
    tr_audio *const round = new_round(1);
    tr_audio *const room = new_room(0.3, 0, 1);
    tr_audio *const heard = new_recording(round, room, 500);

    (void)state;
    hear_through_microphone(heard);

    const outcome result = deconvolved(round, heard, (tr_deconvolve_options){.calibration = chart});

    require_ok(result.status);
    assert_at_most(response_error_db(result.response, 0, room), -55.0);
    tr_audio_free(result.response);
    tr_audio_free(room);
    tr_audio_free(round);
    free(chart);
}

static void absolute_levels_count_from_one_kilohertz(void **state)
{
    tr_calibration *const chart = new_chart(-38.0);
    tr_audio *const pulse = new_silence(1, 64);
    const double at_reference = tr_db_to_gain(tr_calibration_gain_db(chart, 1000.0) + 38.0);

    (void)state;
    pulse->samples[0][0] = 1.0F;
    hear_through_microphone(pulse);
    require_ok(tr_calibration_apply(chart, pulse, NULL));
    assert_near(pulse->samples[0][0], at_reference, 1e-3);
    assert_near(pulse->samples[0][1], 0.0, 1e-3);
    tr_audio_free(pulse);
    free(chart);
}

static void the_curve_is_straight_over_log_frequency_and_level_beyond(void **state)
{
    tr_calibration *const chart = new_chart(0.0);

    (void)state;
    chart->count = 3;
    chart->points[0] = (tr_calibration_point){100.0, -4.0};
    chart->points[1] = (tr_calibration_point){400.0, 0.0};
    chart->points[2] = (tr_calibration_point){6400.0, 2.0};
    assert_near(tr_calibration_gain_db(chart, 0.0), -4.0, 1e-12);
    assert_near(tr_calibration_gain_db(chart, 200.0), -2.0, 1e-12);
    assert_near(tr_calibration_gain_db(chart, 800.0), 0.5, 1e-12);
    assert_near(tr_calibration_gain_db(chart, 20000.0), 2.0, 1e-12);
    free(chart);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_microphone_is_undone_in_gain_and_phase),
        cmocka_unit_test(absolute_levels_count_from_one_kilohertz),
        cmocka_unit_test(the_curve_is_straight_over_log_frequency_and_level_beyond),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
