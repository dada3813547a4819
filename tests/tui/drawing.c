#include "base/random.h"
#include "support/page_text.h"
#include "tui/draw/widgets.h"
#include "tui/panels.h"

#include <string.h>

static const char *written(int width, const char *text)
{
    tr_page *const page = blank_page(width, 1);
    tr_pen pen = tr_pen_at(page, whole(page), 0);

    tr_pen_put(&pen, TR_STYLE_PLAIN, text);
    return row_text(page, 0);
}

static void text_is_measured_and_cut_in_columns(void **state)
{
    (void)state;
    assert_int_equal(tr_text_columns("caf\u00e9"), 4);
    assert_int_equal(tr_text_columns("cafe\u0301"), 4);
    assert_int_equal(tr_text_columns("大聖堂"), 6);
    assert_string_equal(written(6, "大聖堂"), "大聖堂");
    assert_string_equal(written(5, "大聖堂"), "大聖…");
    assert_string_equal(written(4, "大聖堂"), "大… ");
    assert_string_equal(written(4, "cafe\u0301"), "cafe\u0301");
    assert_string_equal(written(1, "hall"), "…");
    assert_string_equal(written(0, "hall"), "");
    assert_string_equal(tr_text_tail("/a/大聖堂", 5), "聖堂");
}

static void a_long_name_in_a_column_keeps_its_end_and_a_gap(void **state)
{
    tr_page *const page = blank_page(20, 1);
    tr_pen pen = tr_pen_at(page, whole(page), 0);

    (void)state;
    tr_pen_put_column(&pen, TR_STYLE_PLAIN, "Frequency of band 517", 16);
    tr_pen_put(&pen, TR_STYLE_PLAIN, "1000");
    assert_string_equal(row_text(page, 0), "Frequency … 517 1000");
}

static void control_codes_and_stray_bytes_are_spelt_out(void **state)
{
    const char right_to_left[] = {'a', (char)0xe2, (char)0x80, (char)0xae, 'b', '\0'};

    (void)state;
    assert_string_equal(written(7, "\033[2J"), "\\x1b[2J");
    assert_string_equal(written(7, "caf\xe9"), "caf\\xe9");
    assert_string_equal(written(8, "\xc2\x9b"), "\\xc2\\x9b");
    assert_string_equal(written(2, right_to_left), "ab");
}

static void covering_half_a_wide_character_removes_it(void **state)
{
    tr_page *const page = blank_page(6, 1);
    tr_rect area = whole(page);

    (void)state;
    tr_paragraph(page, &area, TR_STYLE_PLAIN, "大聖堂");
    tr_page_put(page, 1, 0, L'a', TR_STYLE_PLAIN);
    tr_page_put(page, 4, 0, L'b', TR_STYLE_PLAIN);
    assert_string_equal(row_text(page, 0), " a聖b ");
}

static void paragraphs_break_at_spaces_and_mark_a_cut(void **state)
{
    const char *const text = "the old tail\nunbreakableword end";
    tr_page *const page = blank_page(8, 3);
    tr_rect area = whole(page);

    (void)state;
    assert_int_equal(tr_text_count_lines(text, 8), 5);
    tr_paragraph(page, &area, TR_STYLE_PLAIN, text);
    assert_int_equal(area.y, 3);
    assert_string_equal(row_text(page, 0), "the old ");
    assert_string_equal(row_text(page, 1), "tail    ");
    assert_string_equal(row_text(page, 2), "unbreak…");
}

static void any_bytes_stay_inside_their_area(void **state)
{
    static const char *const pieces[] = {"a", " ", "\n", "\033", "\xff", "\xe5", "大", "\u0301"};
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (int round = 0; round < 2000; ++round) {
        const tr_rect area = {2, 1, round % 9, round % 4};
        tr_page *const page = blank_page(14, 6);
        tr_pen pen = tr_pen_at(page, area, 0);
        char text[128] = "";
        char *end = text;

        for (int i = 0; i < round % 30; ++i) {
            end = stpcpy(end, pieces[tr_random_bits(&random) % 8]);
        }
        tr_paragraph_centred(page, area, TR_STYLE_LIT, text);
        (round % 2 ? tr_pen_put_tail : tr_pen_put_right)(&pen, TR_STYLE_LIT, text);
        for (int i = 0; i < page->width * page->height; ++i) {
            const tr_cell *const cell = &page->cells[i];

            require(cell->code == 0 || cell->code >= L' ');
            require(tr_rect_holds(area, i % page->width, i / page->width) ||
                    (cell->code == L' ' && cell->style == TR_STYLE_PLAIN && !cell->mark));
        }
    }
}

static void dots_make_the_braille_patterns_of_unicode(void **state)
{
    tr_page *const page = blank_page(4, 1);
    const tr_rect area = {0, 0, 3, 1};

    (void)state;
    for (int i = 0; i < 4; ++i) {
        tr_page_dots(page, area, i, i, i, TR_STYLE_ACCENT);
    }
    tr_page_dots(page, area, 4, 100, -100, TR_STYLE_ACCENT);
    tr_page_dots(page, area, 6, 0, 0, TR_STYLE_ACCENT);
    tr_page_dots(page, area, -1, 0, 0, TR_STYLE_ACCENT);
    assert_string_equal(row_text(page, 0), "⠑⢄⡇ ");

    tr_page_dots(page, area, 5, 0, 0, TR_STYLE_FAINT);
    assert_string_equal(row_text(page, 0), "⠑⢄⠈ ");
    assert_int_equal(tr_ascii_stand_in(tr_page_cell(page, 0, 0)), '*');
    assert_int_equal(tr_ascii_stand_in(tr_page_cell(page, 2, 0)), '.');
}

static void digits_are_as_large_as_fits(void **state)
{
    tr_page *page = blank_page(11, 3);

    (void)state;
    tr_big_digits(page, whole(page), TR_STYLE_PLAIN, "2.4 s");
    assert_string_equal(row_text(page, 0), "▄▄▄   ▄ ▄  ");
    assert_string_equal(row_text(page, 1), "▄▄█   █▄█  ");
    assert_string_equal(row_text(page, 2), "█▄▄ ▄   █ s");

    page = blank_page(9, 5);
    tr_big_digits(page, whole(page), TR_STYLE_PLAIN, "7%");
    assert_string_equal(row_text(page, 0), "██████   ");
    assert_string_equal(row_text(page, 4), "    ██  %");

    page = blank_page(7, 3);
    tr_big_digits(page, whole(page), TR_STYLE_PLAIN, "2.4 s");
    assert_string_equal(row_text(page, 1), " 2.4 s ");
}

static void a_name_that_is_too_long_for_large_letters_ends_in_dots(void **state)
{
    tr_page *page = blank_page(16, 3);

    (void)state;
    tr_big_text(page, whole(page), TR_STYLE_PLAIN, "hall");
    assert_string_equal(row_text(page, 2), "█ █ █ █ █▄▄ █▄▄ ");
    page = blank_page(16, 3);
    tr_big_text(page, whole(page), TR_STYLE_PLAIN, "halls");
    assert_string_equal(row_text(page, 2), " █ █ █ █ ▄ ▄ ▄  ");
}

static void a_click_on_a_slider_puts_its_handle_there(void **state)
{
    const tr_rect area = {3, 0, 17, 1};

    (void)state;
    for (int x = area.x; x < area.x + area.width; ++x) {
        tr_page *const page = blank_page(24, 1);

        tr_slider_draw(page, area, tr_slider_position(area, x), TR_STYLE_PLAIN);
        assert_int_equal(tr_page_cell(page, x, 0)->code, L'●');
    }
}

static const char *meter_text(const tr_peak_meter *meter)
{
    tr_page *const page = blank_page(24, 1);

    tr_peak_meter_draw(page, whole(page), "", meter);
    return row_text(page, 0);
}

static void a_meter_holds_its_peak_and_its_clip_light_for_a_while(void **state)
{
    tr_peak_meter meter = {0};

    (void)state;
    assert_string_equal(meter_text(&meter), "············  -- dB clip");
    tr_peak_meter_feed(&meter, 0.5, 0.05);
    assert_string_equal(meter_text(&meter), "■■■■■■■■■■■·  -6 dB clip");
    tr_peak_meter_feed(&meter, 0.0, 1.0);
    assert_string_equal(meter_text(&meter), "■■■■■■····■·  -6 dB clip");
    tr_peak_meter_feed(&meter, 1.0, 0.05);
    tr_peak_meter_feed(&meter, 0.0, 3.0);
    assert_string_equal(meter_text(&meter), "············  -- dB CLIP");
    tr_peak_meter_feed(&meter, 0.0, 3.0);
    assert_string_equal(meter_text(&meter), "············  -- dB clip");
}

static void a_plug_ins_port_does_not_read_like_a_key_of_the_host(void **state)
{
    tr_snapshot now = {0};
    char text[] = "{\"groups\": [{\"type\": \"lv2\", \"controls\": [{}, {}, "
                  "{\"key\": \"port_BYPASS\", \"summary\": \"BYPASS\"}, {\"key\": \"bypass\"}]}]}";

    (void)state;
    tr_snapshot_take(&now, &(tr_record){TR_TAG_STATE, .text = text});
    assert_int_equal(now.controls.count, TR_DIALS + 2);
    assert_string_equal(now.controls.at[TR_DIALS].label, "Plug-in's BYPASS");
    assert_string_equal(now.controls.at[TR_DIALS + 1].label, "Bypass");
    tr_snapshot_free(&now);
}

static void a_confirmation_passes_sooner_than_a_failure_and_is_not_logged(void **state)
{
    tr_messages *const messages = must_allocate(1, sizeof *messages);

    (void)state;
    tr_messages_add(messages, TR_SAY_FAILURE, "no such file here", 100.0);
    tr_messages_add(messages, TR_SAY_DONE, "saved", 100.0);
    assert_int_equal(tr_messages_rows(messages, 14, 101.0), 3);
    assert_int_equal(tr_messages_rows(messages, 14, 110.0), 2);
    tr_messages_dismiss(messages);
    assert_int_equal(tr_messages_rows(messages, 14, 101.0), 0);

    char *const log = tr_messages_log(messages);

    assert_string_equal(log, "no such file here");
    free(log);
    free(messages);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_is_measured_and_cut_in_columns),
        cmocka_unit_test(a_long_name_in_a_column_keeps_its_end_and_a_gap),
        cmocka_unit_test(control_codes_and_stray_bytes_are_spelt_out),
        cmocka_unit_test(covering_half_a_wide_character_removes_it),
        cmocka_unit_test(paragraphs_break_at_spaces_and_mark_a_cut),
        cmocka_unit_test(any_bytes_stay_inside_their_area),
        cmocka_unit_test(dots_make_the_braille_patterns_of_unicode),
        cmocka_unit_test(digits_are_as_large_as_fits),
        cmocka_unit_test(a_name_that_is_too_long_for_large_letters_ends_in_dots),
        cmocka_unit_test(a_click_on_a_slider_puts_its_handle_there),
        cmocka_unit_test(a_meter_holds_its_peak_and_its_clip_light_for_a_while),
        cmocka_unit_test(a_plug_ins_port_does_not_read_like_a_key_of_the_host),
        cmocka_unit_test(a_confirmation_passes_sooner_than_a_failure_and_is_not_logged),
    };

    return cmocka_run_group_tests(tests, use_utf8, NULL);
}
