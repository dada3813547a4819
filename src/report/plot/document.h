/* The report for a client: single numbers, tables by band, charts, details and the method. */
#ifndef TR_REPORT_PLOT_DOCUMENT_H
#define TR_REPORT_PLOT_DOCUMENT_H

#include "report/plot/canvas.h"

/* The subject is a tr_plot_page. A picture leaves out each position's table, and the method. */
tr_drawing tr_draw_document;

#endif
