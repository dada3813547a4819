/* A page for cairo to draw on, in points from its top left, and the pens and type used on it. */
#ifndef TR_REPORT_PLOT_CANVAS_H
#define TR_REPORT_PLOT_CANVAS_H

#include "report/listing.h"

#include <cairo.h>
#include <stdint.h>

/* Colours are 0xRRGGBB. */
enum {
    TR_INK = 0x1c1f24,
    TR_FAINT_INK = 0x62676f,
    TR_GRID = 0xdcdfe3,
    TR_FINE_GRID = 0xeff0f2,
    TR_PAPER = 0xffffff,
};

typedef struct {
    double x;
    double y;
    double width;
    double height;
} tr_box;

typedef enum {
    TR_DASH_NONE,
    TR_DASH_LONG,
    TR_DASH_SHORT,
    TR_DASH_DOTS,
} tr_dash;

typedef enum {
    TR_MARKER_NONE,
    TR_MARKER_CIRCLE,
    TR_MARKER_SQUARE,
    TR_MARKER_TRIANGLE,
} tr_marker;

typedef struct {
    uint32_t colour;
    double width;
    double transparency;
    tr_dash dash;
    tr_marker marker;
    bool hollow; /* the marker */
} tr_plot_pen;

typedef struct {
    double size;
    uint32_t colour;
    bool bold;
    bool upright;      /* reads from the bottom up */
    double anchor;     /* 0 puts the text's start at the point, 0.5 its middle, 1 its end */
    double most_width; /* longer text loses its start; 0 for no limit */
} tr_type;

/* Fails where plotting would for the name's sake. For use before long work. */
tr_status tr_plot_check(const char *path, bool force, tr_error *error);

/* A4. */
#define TR_PAGE_WIDTH 595.276
#define TR_PAGE_HEIGHT 841.89

typedef struct {
    cairo_t *cr;
    const char *title;
    bool has_pages; /* PNG and SVG are one page, as long as it needs to be */
    bool is_draft;  /* nothing will be seen, so slow drawing can be skipped */
    size_t pages;   /* in all; 0 in the draft */
    size_t page;    /* how many are finished */
    double y;       /* down to where the page is used */
} tr_paper;

typedef tr_status tr_drawing(tr_paper *paper, const void *subject, tr_error *error);

/*
 * As PNG, SVG or PDF, by the extension. `draw` runs twice: first for a draft, which finds the
 * length. The file appears whole or not at all.
 */
tr_status tr_canvas_write(const char *path, bool force, const char *title, tr_drawing *draw,
                          const void *subject, tr_error *error);

/* One cell of an even grid over the box, counted along the rows. */
tr_box tr_box_cell(tr_box box, size_t rows, size_t columns, size_t index);

void tr_canvas_use(cairo_t *cr, tr_plot_pen pen);
void tr_canvas_line(cairo_t *cr, tr_plot_pen pen, double x0, double y0, double x1, double y1);
void tr_canvas_marker(cairo_t *cr, tr_plot_pen pen, double x, double y);

/* Any bytes are safe. The point is halfway up the capitals. Returns the width. */
double tr_canvas_text(cairo_t *cr, tr_type type, double x, double y, const char *text);
double tr_canvas_width(cairo_t *cr, tr_type type, const char *text);

/* Headings, paragraphs and tables that flow down the pages. */

extern const tr_type tr_body_type;
extern const tr_type tr_note_type;

/* The next `height` points between the margins, on a new page if this one has too few. */
tr_box tr_paper_take(tr_paper *paper, double height);

/* Starts a new page unless this one has room for a heading and `height` points under it. */
void tr_paper_heading(tr_paper *paper, double height, const char *title, const char *subtitle);

/* Folded between words. An empty text takes no room. */
void tr_paper_text(tr_paper *paper, tr_type type, const char *text);

/* A table and the notes under it, which stay on the page of its last row. */
typedef struct {
    tr_listing listing;
    bool has_remarks;
    const char *footnote; /* or "" */
} tr_paper_listing;

/* What a table needs under its heading, so that a short one is not split. */
double tr_table_height(const tr_paper *paper, const tr_paper_listing *table);
void tr_paper_table(tr_paper *paper, const tr_paper_listing *table);

/* Ends the last page. */
void tr_paper_end(tr_paper *paper);

#endif
