/* Each table of a report as columns and rows, for text, CSV, JSON and PDF to print. */
#ifndef TR_REPORT_LISTING_H
#define TR_REPORT_LISTING_H

#include "report/figure_text.h"
#include "report/study.h"

enum {
    TR_MAX_COLUMNS = 1 + TR_MAX_ROWS,
    TR_DETAIL_COLUMNS = 5,
    TR_LISTING_REMARK_SIZE = TR_MAX_MODES * TR_COLUMN_NAME_SIZE + TR_REMARK_SIZE,
};

typedef struct {
    const char *key; /* in JSON, and the name of its flag */
    const char *title;
    const char *if_empty;
    tr_figure_style column[TR_DETAIL_COLUMNS]; /* as many as have a key */
    bool is_graded;
    size_t after_grades; /* last columns that CSV prints after the grades, whose place is fixed */
} tr_detail_style;

extern const tr_detail_style tr_detail_styles[TR_DETAILS];

typedef struct {
    char label[sizeof(tr_formatted)];
    unsigned nominal_hz; /* of a band, or 0 */
    bool is_result;      /* made from the rows above it */
    tr_figure cell[TR_MAX_COLUMNS];
    const tr_figure *jnd; /* of each cell, if the row is a change */
} tr_row;

/* It borrows what it was made from. */
typedef struct tr_listing {
    size_t rows;
    size_t columns;
    tr_figure_style column[TR_MAX_COLUMNS];
    bool is_labelled; /* or else the first column tells the rows apart */
    bool is_graded;
    bool names_files; /* so its labels are long */
    const void *source;
    tr_detail_id detail;
    const tr_room_figures *jnd;
    void (*read)(const struct tr_listing *listing, size_t index, tr_row *row);
} tr_listing;

/* `jnd` is NULL unless the figures are a change. */
tr_listing tr_band_listing(const tr_room_figures *room, const tr_room_figures *jnd);
tr_listing tr_iacc_listing(const tr_report *report);

/* The single numbers of each position, and their mean and spread if there are several. */
tr_listing tr_position_listing(const tr_room_state *state);

/* The single numbers before and after, their change, and its JND. */
tr_listing tr_change_listing(const tr_study *study);

/* The report has this detail. `channel` is 0 for a detail of the whole file. */
tr_listing tr_detail_listing(const tr_report *report, size_t channel, tr_detail_id id);

tr_row tr_listing_row(const tr_listing *listing, size_t index);

/* Writes a cell's number, and returns its marks: ? if uncertain, and * for a noticeable change. */
const char *tr_cell_text(const tr_listing *listing, const tr_row *row, size_t column,
                         char text[TR_FIGURE_TEXT_SIZE]);

/*
 * Each remark once, after the rows that share it, as in "63 Hz to 250 Hz, 8 kHz, T30: REASON".
 * `cursor` starts at 0. Returns whether there was another.
 */
bool tr_next_remark(const tr_listing *listing, size_t *cursor, char text[TR_LISTING_REMARK_SIZE]);

/* The file's name without the folder that all files of `state` share. */
const char *tr_short_name(const tr_room_state *state, const tr_report *report);

/* That name, and the channel if it has several. */
tr_formatted tr_position_name(const tr_room_state *state, const tr_report *report, size_t channel);

#endif
