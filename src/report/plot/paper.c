#include "report/plot/canvas.h"

#include <math.h>
#include <string.h>

/* In points. */
static const double MARGIN = 42.0;
static const double FOOT = 52.0;
static const double HEADING_HEIGHT = 30.0;
static const double ROW_HEIGHT = 12.5;
static const double COLUMN_WIDTH = 54.0;
static const double NARROW_COLUMN_WIDTH = 43.0; /* beside the names of files */
static const double LETTER_WIDTH = 5.2;         /* of a title, with its share of the gap */
static const double WIDE_COLUMN_WIDTH = 70.0;   /* in a table of few columns */
static const double MARK_WIDTH = 10.0;
static const double GAP = 3.0;
static const double LEADING = 1.4;                /* times the type's size */
static const size_t MOST_KEPT_ROWS = TR_MAX_ROWS; /* so that any table by band stays whole */

const tr_type tr_body_type = {.size = 8.5, .colour = TR_INK};
const tr_type tr_note_type = {.size = 7.5, .colour = TR_FAINT_INK};

static const tr_plot_pen RULE = {.colour = TR_FAINT_INK, .width = 0.6};

void tr_paper_end(tr_paper *paper)
{
    const double y = TR_PAGE_HEIGHT - 0.6 * FOOT;
    tr_type type = tr_note_type;

    if (!paper->has_pages) {
        paper->y += MARGIN;
        return;
    }
    type.most_width = 0.7 * TR_PAGE_WIDTH;
    tr_canvas_text(paper->cr, type, MARGIN, y, paper->title);
    type.anchor = 1.0;
    tr_canvas_text(paper->cr, type, TR_PAGE_WIDTH - MARGIN, y,
                   tr_format("Page %zu of %zu", ++paper->page, paper->pages).text);
    cairo_show_page(paper->cr);
    paper->y = MARGIN;
}

/* Returns whether it started a page. */
static bool make_room(tr_paper *paper, double height)
{
    const bool is_full =
        paper->has_pages && paper->y > MARGIN && paper->y + height > TR_PAGE_HEIGHT - FOOT;

    if (is_full) {
        tr_paper_end(paper);
    }
    paper->y = fmax(paper->y, MARGIN);
    return is_full;
}

tr_box tr_paper_take(tr_paper *paper, double height)
{
    make_room(paper, height);
    paper->y += height;
    return (tr_box){MARGIN, paper->y - height, TR_PAGE_WIDTH - 2.0 * MARGIN, height};
}

void tr_paper_heading(tr_paper *paper, double height, const char *title, const char *subtitle)
{
    make_room(paper, HEADING_HEIGHT + height);

    const tr_box box = tr_paper_take(paper, HEADING_HEIGHT);
    const tr_type large = {.size = 11.0, .colour = TR_INK, .bold = true};
    const double y = box.y + box.height - large.size;
    const double used = tr_canvas_text(paper->cr, large, box.x, y, title) + large.size;

    tr_canvas_text(paper->cr,
                   (tr_type){.size = 8.5, .colour = TR_FAINT_INK, .most_width = box.width - used},
                   box.x + used, y + 1.0, subtitle);
}

void tr_paper_text(tr_paper *paper, tr_type type, const char *text)
{
    while (*text) {
        const tr_box box = tr_paper_take(paper, LEADING * type.size);
        size_t length = strcspn(text, " ");

        while (text[length]) {
            const size_t longer = length + 1 + strcspn(text + length + 1, " ");

            if (tr_canvas_width(paper->cr, type, tr_format("%.*s", (int)longer, text).text) >
                box.width) {
                break;
            }
            length = longer;
        }
        type.most_width = box.width;
        tr_canvas_text(paper->cr, type, box.x, box.y + 0.5 * box.height,
                       tr_format("%.*s", (int)length, text).text);
        type.most_width = 0.0;
        text += length + (text[length] == ' ');
        paper->y += *text ? 0.0 : GAP;
    }
}

/* Where a column's numbers end. Wide tables reach the right margin, and leave labels the rest. */
static double column_end(const tr_listing *listing, size_t column)
{
    if (listing->columns < TR_FIGURES) {
        return MARGIN + WIDE_COLUMN_WIDTH * (double)(column + 1 + listing->is_labelled) -
               MARK_WIDTH;
    }

    double end = TR_PAGE_WIDTH - MARGIN - MARK_WIDTH;

    while (++column < listing->columns) {
        end -= fmax(listing->names_files ? NARROW_COLUMN_WIDTH : COLUMN_WIDTH,
                    LETTER_WIDTH * (double)strlen(listing->column[column].title));
    }
    return end;
}

static void draw_rule(const tr_paper *paper, const tr_listing *listing)
{
    tr_canvas_line(paper->cr, RULE, MARGIN, paper->y,
                   column_end(listing, listing->columns - 1) + MARK_WIDTH, paper->y);
}

static void draw_titles(tr_paper *paper, const tr_listing *listing)
{
    const tr_type title = {.size = 7.5, .colour = TR_INK, .bold = true, .anchor = 1.0};
    const tr_type unit = {.size = 7.5, .colour = TR_FAINT_INK, .anchor = 1.0};
    const tr_box box = tr_paper_take(paper, 2.0 * ROW_HEIGHT);

    for (size_t i = 0; i < listing->columns; ++i) {
        const double x = column_end(listing, i);

        tr_canvas_text(paper->cr, title, x, box.y + 0.3 * box.height, listing->column[i].title);
        tr_canvas_text(paper->cr, unit, x, box.y + 0.7 * box.height, listing->column[i].unit);
    }
    draw_rule(paper, listing);
}

static void draw_row(tr_paper *paper, const tr_listing *listing, const tr_row *row, bool shaded)
{
    const tr_box box = tr_paper_take(paper, ROW_HEIGHT);
    const double y = box.y + 0.5 * box.height;
    tr_type type = {.size = 8.0, .colour = TR_INK, .bold = row->is_result};

    if (shaded) {
        tr_canvas_line(paper->cr, (tr_plot_pen){.colour = TR_FINE_GRID, .width = ROW_HEIGHT - 1.0},
                       box.x, y, column_end(listing, listing->columns - 1) + MARK_WIDTH, y);
    }
    if (listing->is_labelled) {
        type.most_width = column_end(listing, 0) - 0.8 * NARROW_COLUMN_WIDTH - box.x;
        tr_canvas_text(paper->cr, type, box.x + GAP, y, row->label);
        type.most_width = 0.0;
    }
    for (size_t i = 0; i < listing->columns; ++i) {
        char number[TR_FIGURE_TEXT_SIZE];
        const char *const marks = tr_cell_text(listing, row, i, number);
        const bool has_dash = *number == '-';
        const tr_formatted cell =
            tr_format("%s%s", has_dash ? (number[1] ? "−" : "–") : "", number + has_dash);

        type.bold = row->jnd ? *marks == '*' : row->is_result;
        tr_canvas_text(paper->cr, type,
                       column_end(listing, i) - tr_canvas_width(paper->cr, type, cell.text), y,
                       tr_format("%s%s", cell.text, marks).text);
    }
}

/* Folding between words leaves up to a tenth of each line empty. */
static double note_height(const tr_paper *paper, const char *text)
{
    const double lines = ceil(tr_canvas_width(paper->cr, tr_note_type, text) /
                              (0.9 * (TR_PAGE_WIDTH - 2.0 * MARGIN)));

    return *text ? lines * LEADING * tr_note_type.size + GAP : 0.0;
}

static double notes_height(const tr_paper *paper, const tr_paper_listing *table)
{
    char remark[TR_LISTING_REMARK_SIZE];
    double height = note_height(paper, table->footnote);

    for (size_t at = 0; table->has_remarks && tr_next_remark(&table->listing, &at, remark);) {
        height += note_height(paper, remark);
    }
    return height > 0.0 ? height + GAP : 0.0;
}

double tr_table_height(const tr_paper *paper, const tr_paper_listing *table)
{
    const size_t rows = table->listing.rows;

    return ROW_HEIGHT * (double)(2 + (rows > MOST_KEPT_ROWS ? 3 : rows)) +
           notes_height(paper, table);
}

void tr_paper_table(tr_paper *paper, const tr_paper_listing *table)
{
    const tr_listing *const listing = &table->listing;
    char remark[TR_LISTING_REMARK_SIZE];

    make_room(paper, tr_table_height(paper, table));
    draw_titles(paper, listing);
    for (size_t index = 0; index < listing->rows; ++index) {
        const tr_row row = tr_listing_row(listing, index);
        const bool is_last = index + 1 == listing->rows;

        if (make_room(paper, ROW_HEIGHT + (is_last ? notes_height(paper, table) : 0.0))) {
            draw_titles(paper, listing);
        }
        draw_row(paper, listing, &row, index % 2 == 1);
    }
    draw_rule(paper, listing);
    paper->y += 2.0 * GAP;
    for (size_t at = 0; table->has_remarks && tr_next_remark(listing, &at, remark);) {
        tr_paper_text(paper, tr_note_type, remark);
    }
    tr_paper_text(paper, tr_note_type, table->footnote);
}
