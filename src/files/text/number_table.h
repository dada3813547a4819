/* Rows of numbers below a header, as programs and spreadsheets write them. */
#ifndef TR_FILES_TEXT_NUMBER_TABLE_H
#define TR_FILES_TEXT_NUMBER_TABLE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *header; /* what comes before the numbers, in the caller's text */
    double *values;     /* row by row */
    size_t rows;        /* 0 if the text is something else */
    size_t columns;
} tr_number_table;

/*
 * Takes decimal points or commas, the usual separators and comment marks, `b0 = ` before a value,
 * full-width digits, and an array in brackets, which is one row. Spoils `text`. The caller frees
 * the values, even if this fails. Errors name the line.
 */
tr_status tr_number_table_parse(char *text, tr_number_table *table, tr_error *error);

#define TR_CELL_ENDS " \t;|,\"\n"

/*
 * A spreadsheet's error value in any language: #DIV/0!, #NAME?, #WERT!, #N/A, #NV, Err:502, or the
 * #### of a narrow column. A comment has small letters, or a blank or a number after its sign.
 */
bool tr_is_error_cell(const char *cell);

#endif
