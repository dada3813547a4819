/* A report's details as rows of numbers, which the table, JSON and CSV each print in one way. */
#ifndef TR_REPORT_LISTING_H
#define TR_REPORT_LISTING_H

#include "report/figure_text.h"
#include "report/report.h"

enum {
    TR_MAX_COLUMNS = 2 + TR_MAX_BANDS
};

typedef struct {
    const char *key; /* in JSON, and the name of its flag */
    const char *title;
    const char *if_empty;
} tr_detail_style;

extern const tr_detail_style tr_detail_styles[TR_DETAILS];

/* The columns point into `names`, so a listing is never copied. */
typedef struct {
    const tr_report *report;
    size_t channel;
    tr_detail_id id;
    size_t rows;
    size_t columns;
    size_t graded; /* the column that has a grade, or 0 for none */
    tr_figure_style column[TR_MAX_COLUMNS];
    char names[TR_MAX_COLUMNS][2][TR_FIGURE_TEXT_SIZE];
} tr_listing;

typedef struct {
    double value[TR_MAX_COLUMNS]; /* NAN where there is none */
    const char *doubt;            /* why the graded column is uncertain, or NULL */
} tr_listing_row;

/* The report has this detail. `channel` is 0 for a detail of the whole file. */
void tr_listing_of(const tr_report *report, size_t channel, tr_detail_id id, tr_listing *listing);
tr_listing_row tr_listing_row_at(const tr_listing *listing, size_t index);

#endif
