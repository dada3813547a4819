#include "acoustics/playback/trim.h"
#include "base/maths.h"
#include "support/page_text.h"
#include "tui/plot.h"

#include <string.h>

#define RATE_HZ 24000.0

static const tr_trace no_trace;

static tr_audio *new_decay(double rt_s)
{
    const size_t frames = tr_frames(1.5 * rt_s, RATE_HZ);
    float *const noise = new_noise(frames, 0.1, 7);
    tr_audio *audio = NULL;

    require_ok(tr_audio_new(RATE_HZ, 1, frames, &audio, NULL));
    for (size_t i = 0; i < frames; ++i) {
        audio->samples[0][i] = noise[i] * (float)tr_db_to_gain(-60.0 * (double)i / RATE_HZ / rt_s);
    }
    free(noise);
    return audio;
}

static tr_trace trace_of_decay(double rt_s, tr_view view)
{
    tr_audio *const audio = new_decay(rt_s);
    tr_trace trace;

    tr_trace_make(audio, view, &trace);
    tr_audio_free(audio);
    return trace;
}

/* The middle of the cells of that style in a row, or NAN. */
static double dots_in_row(const tr_page *page, int y, tr_style style)
{
    double sum = 0.0;
    double count = 0.0;

    for (int x = 0; x < page->width; ++x) {
        const tr_cell *const cell = tr_page_cell(page, x, y);

        if (tr_is_braille(cell->code) && cell->style == style) {
            sum += x;
            count += 1.0;
        }
    }
    return count > 0.0 ? sum / count : (double)NAN;
}

static double column_of(const tr_page *page, int y, const char *label)
{
    const char *const row = row_text(page, y);
    const char *const found = strstr(row, label);

    require(found);
    return (double)(found - row) + (double)(strlen(label) - 1) / 2.0;
}

static void decay_curves_pass_through_the_labels_that_they_should(void **state)
{
    const tr_trace current = trace_of_decay(2.0, TR_VIEW_DECAY);
    const tr_trace original = trace_of_decay(1.0, TR_VIEW_DECAY);
    tr_page *const page = blank_page(100, 32);

    (void)state;
    tr_chart_draw(page, whole(page), TR_VIEW_DECAY, &current, &original);
    assert_contains(row_text(page, 15), "-30 dB");
    assert_near(dots_in_row(page, 15, TR_STYLE_ACCENT), column_of(page, 31, " 1 s "), 1.5);
    assert_near(dots_in_row(page, 15, TR_STYLE_FAINT), column_of(page, 31, " 0.5 s "), 1.5);
}

static void the_bands_of_decaying_noise_share_its_time(void **state)
{
    const tr_trace trace = trace_of_decay(2.0, TR_VIEW_BANDS);

    (void)state;
    assert_int_equal(trace.count, 8);
    for (size_t band = 3; band < 7; ++band) {
        assert_near(trace.high[band], 2.0, 0.15);
    }
}

static void a_swell_is_plotted_whole_and_has_no_bands(void **state)
{
    static const double length_s = 0.7;
    static const double rts_s[] = {0.5, 1.6, 3.0};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(rts_s); ++i) {
        tr_audio *const audio = new_decay(rts_s[i]);
        const double whole_share = 1.0 - tr_db_to_power(-60.0 * length_s / rts_s[i]);
        const double last_share = 1.0 - tr_db_to_power(-60.0 * 0.05 / rts_s[i]);
        tr_trace trace;
        double low;
        double high;

        audio->frames = tr_frames(length_s, RATE_HZ);
        tr_reverse_from(audio, 0);
        tr_trace_make(audio, TR_VIEW_DECAY, &trace);
        assert_near(trace.to, length_s, 0.002);
        tr_trace_extremes(&trace, length_s - 0.05, length_s, &low, &high);
        assert_near(high, tr_power_to_db(last_share / whole_share), 0.5);

        tr_trace_make(audio, TR_VIEW_BANDS, &trace);
        assert_int_equal(trace.count, 0);
        tr_audio_free(audio);
    }
}

static void two_taps_give_their_waveform_and_their_spectrum(void **state)
{
    tr_audio *audio = NULL;
    tr_trace trace;
    double low;
    double high;

    (void)state;
    require_ok(tr_audio_new(RATE_HZ, 1, 1000, &audio, NULL));
    audio->samples[0][0] = 1.0F;
    audio->samples[0][24] = -0.5F;

    tr_trace_make(audio, TR_VIEW_WAVEFORM, &trace);
    tr_trace_extremes(&trace, 0.0009, 0.0011, &low, &high);
    assert_near(low, -0.5, 0.0);
    assert_near(high, 0.0, 0.0);

    /* 1 - 0.5 z^-24 is 1.5 at 500 Hz and 0.5 at 1 kHz. */
    tr_trace_make(audio, TR_VIEW_SPECTRUM, &trace);
    tr_trace_extremes(&trace, log10(400.0), log10(1200.0), &low, &high);
    assert_near(high, tr_gain_to_db(1.5), 0.3);
    assert_near(low, tr_gain_to_db(0.5), 0.5);
    tr_audio_free(audio);
}

static void every_view_stays_inside_an_area_of_any_size(void **state)
{
    (void)state;
    for (tr_view view = 0; view < TR_VIEWS; ++view) {
        const tr_trace trace = trace_of_decay(0.3, view);

        for (int size = 0; size < 700; ++size) {
            const tr_rect area = {2, 1, size % 70, size / 70};
            tr_page *const page = blank_page(74, 12);

            tr_chart_draw(page, area, view, &trace, size % 2 ? &trace : &no_trace);
            for (int i = 0; i < page->width * page->height; ++i) {
                require(page->cells[i].code == L' ' ||
                        tr_rect_holds(area, i % page->width, i / page->width));
            }
        }
    }
}

static void silence_has_no_trace(void **state)
{
    tr_audio *audio = NULL;
    tr_trace trace;

    (void)state;
    require_ok(tr_audio_new(RATE_HZ, 2, 100, &audio, NULL));
    for (tr_view view = 0; view < TR_VIEWS; ++view) {
        tr_trace_make(audio, view, &trace);
        assert_int_equal(trace.count, 0);
    }
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decay_curves_pass_through_the_labels_that_they_should),
        cmocka_unit_test(the_bands_of_decaying_noise_share_its_time),
        cmocka_unit_test(a_swell_is_plotted_whole_and_has_no_bands),
        cmocka_unit_test(two_taps_give_their_waveform_and_their_spectrum),
        cmocka_unit_test(every_view_stays_inside_an_area_of_any_size),
        cmocka_unit_test(silence_has_no_trace),
    };

    return cmocka_run_group_tests(tests, use_utf8, NULL);
}
