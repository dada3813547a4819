/* Headings, paragraphs and tables that flow down the pages. */
#ifndef TR_REPORT_PLOT_PAPER_H
#define TR_REPORT_PLOT_PAPER_H

#include "report/listing.h"
#include "report/plot/canvas.h"

extern const tr_type tr_body_type;
extern const tr_type tr_note_type;

/* The next `height` points between the margins, on a new page if this one has too few. */
tr_box tr_paper_take(tr_paper *paper, double height);

/* Starts a new page unless this one has room for a heading and `height` points under it. */
void tr_paper_heading(tr_paper *paper, double height, const char *title, const char *subtitle);

/* Folded between words. An empty text takes no room. */
void tr_paper_text(tr_paper *paper, tr_type type, const char *text);

/* What a table needs under its heading, so that a short one is not split. */
double tr_table_height(const tr_listing *listing);
void tr_paper_table(tr_paper *paper, const tr_listing *listing);

/* Ends the last page. */
void tr_paper_end(tr_paper *paper);

#endif
