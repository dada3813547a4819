#include "report/plot/chart.h"

#include "support/check.h"

#include <math.h>

enum {
    SIZE = 100
};

static void axes_end_at_round_numbers(void **state)
{
    const tr_axis level = tr_axis_rounded((tr_axis){.low = -43.0, .high = 12.0});
    const tr_axis time = tr_axis_rounded((tr_axis){.low = 0.0, .high = 0.3});

    (void)state;
    assert_near(level.low, -50.0, 1e-9);
    assert_near(level.high, 20.0, 1e-9);
    assert_near(time.high, 0.3, 1e-9);
}

static uint32_t pixel(cairo_surface_t *image, int x, int y)
{
    const void *const pixels = cairo_image_surface_get_data(image);

    cairo_surface_flush(image);
    return ((const uint32_t *)pixels)[y * SIZE + x] & 0xffffff;
}

static void a_curve_lands_on_its_values_with_gaps_and_within_the_axes(void **state)
{
    static const double hz[] = {1.0, 100.0, 300.0, 1000.0, 1e5};
    static const double level[] = {-10.0, -10.0, NAN, -30.0, -30.0};
    const tr_plot_pen pen = {.colour = 0x123456, .width = 4.0};
    cairo_surface_t *const image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, SIZE, SIZE);
    const tr_chart chart = {.cr = cairo_create(image),
                            .area = {20.0, 10.0, 60.0, 80.0},
                            .x = {.kind = TR_AXIS_HERTZ, .low = 10.0, .high = 1e4},
                            .y = {.low = -40.0, .high = 0.0}};

    (void)state;
    tr_chart_curve(&chart, pen, hz, level, sizeof hz / sizeof *hz);
    assert_int_equal(pixel(image, 38, 30), pen.colour);
    assert_int_equal(pixel(image, 62, 70), pen.colour);
    assert_int_equal(pixel(image, 42, 30), 0);
    assert_int_equal(pixel(image, 50, 50), 0);
    assert_int_equal(pixel(image, 18, 30), 0);
    assert_int_equal(pixel(image, 82, 70), 0);
    cairo_destroy(chart.cr);
    cairo_surface_destroy(image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(axes_end_at_round_numbers),
        cmocka_unit_test(a_curve_lands_on_its_values_with_gaps_and_within_the_axes),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
