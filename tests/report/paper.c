#include "report/plot/canvas.h"

#include "support/check.h"

static void read_row(const tr_listing *listing, size_t index, tr_row *row)
{
    (void)listing;
    (void)index;
    (void)row;
}

/* Where a table with a footnote ends if it starts at `y`. */
static tr_paper lay_out(size_t rows, double y)
{
    cairo_surface_t *const surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    tr_paper paper = {.cr = cairo_create(surface), .title = "", .has_pages = true, .y = y};
    tr_paper_listing table = {
        .listing = {.rows = rows, .columns = 1, .is_labelled = true, .read = read_row},
        .footnote = tr_jnd_note,
    };

    table.listing.column[0] = (tr_figure_style){.title = "T30", .unit = "s"};
    tr_paper_table(&paper, &table);
    cairo_destroy(paper.cr);
    cairo_surface_destroy(surface);
    return paper;
}

static void a_footnote_is_never_alone_on_a_page(void **state)
{
    const double with_one_row = lay_out(1, 0.0).y;

    (void)state;
    for (int y = 0; y < (int)TR_PAGE_HEIGHT; y += 8) {
        assert_true(lay_out(2, y).y >= with_one_row);
        assert_true(lay_out(TR_MAX_ROWS + 1, y).y >= with_one_row);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_footnote_is_never_alone_on_a_page),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
