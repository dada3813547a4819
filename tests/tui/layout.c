#include "base/maths.h"
#include "support/check.h"
#include "tui/panels.h"

enum {
    PARTS = 11
};

typedef struct {
    tr_rect at[PARTS];
} parts;

static parts parts_of(tr_screen_layout layout)
{
    return (parts){{layout.header, layout.banner, layout.dials, layout.nodes, layout.plot,
                    layout.meters, layout.switches, layout.status, layout.message,
                    layout.long_message, layout.hints}};
}

static bool overlap(tr_rect a, tr_rect b)
{
    return !tr_rect_empty(a) && !tr_rect_empty(b) && a.x < b.x + b.width && b.x < a.x + a.width &&
           a.y < b.y + b.height && b.y < a.y + a.height;
}

static void assert_tiles(const parts *all, int width, int height)
{
    int cells = 0;

    for (size_t i = 0; i < PARTS; ++i) {
        const tr_rect part = all->at[i];

        require(part.x >= 0 && part.width >= 0 && part.x + part.width <= width);
        require(part.y >= 0 && part.height >= 0 && part.y + part.height <= height);
        for (size_t j = 0; j < i; ++j) {
            require(!overlap(part, all->at[j]));
        }
        cells += part.width * part.height;
    }
    assert_int_equal(cells, width * height);
}

static void the_parts_tile_a_terminal_of_any_size(void **state)
{
    (void)state;
    for (int width = 1; width <= 220; ++width) {
        for (int height = 1; height <= 70; ++height) {
            const parts all = parts_of(tr_screen_layout_for(width, height, width % 5, width % 23));

            assert_tiles(&all, width, height);
            require(!tr_rect_empty(tr_screen_layout_for(width, height, 0, 0).nodes));
        }
    }
}

static void every_part_is_there_at_80_by_24(void **state)
{
    const parts all = parts_of(tr_screen_layout_for(80, 24, 1, 2));

    (void)state;
    for (size_t i = 0; i < PARTS; ++i) {
        require(!tr_rect_empty(all.at[i]));
    }
}

static void no_message_moves_the_meters(void **state)
{
    (void)state;
    for (int rows = 0; rows < 30; ++rows) {
        assert_int_equal(tr_screen_layout_for(80, 24, 0, rows).meters.y,
                         tr_screen_layout_for(80, 24, 0, 0).meters.y);
    }
}

static void a_larger_terminal_gets_larger_dials_and_plot(void **state)
{
    const tr_screen_layout usual = tr_screen_layout_for(80, 24, 0, 0);
    const tr_screen_layout large = tr_screen_layout_for(200, 60, 0, 0);

    (void)state;
    require(large.dials.height > usual.dials.height);
    require(large.plot.width > 2 * usual.plot.width && large.plot.height > 2 * usual.plot.height);
}

static void a_list_always_shows_its_chosen_row(void **state)
{
    static const int keys[] = {TR_KEY_DOWN, TR_KEY_PAGE_DOWN, TR_KEY_END,  TR_KEY_PAGE_UP,
                               TR_KEY_UP,   TR_KEY_PAGE_UP,   TR_KEY_HOME, TR_KEY_UP};

    (void)state;
    for (int count = 1; count < 40; ++count) {
        tr_list list = {.count = count};

        for (size_t i = 0; i < 100; ++i) {
            const int rows = 1 + (int)(i % 11);

            require(tr_list_move(&list, keys[i % TR_COUNT(keys)]));
            tr_list_reveal(&list, rows);
            assert_between(list.chosen, 0, count - 1);
            assert_between(list.chosen - list.top, 0, rows - 1);
            assert_between(list.top, 0, fmax(count - rows, 0));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_parts_tile_a_terminal_of_any_size),
        cmocka_unit_test(every_part_is_there_at_80_by_24),
        cmocka_unit_test(no_message_moves_the_meters),
        cmocka_unit_test(a_larger_terminal_gets_larger_dials_and_plot),
        cmocka_unit_test(a_list_always_shows_its_chosen_row),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
