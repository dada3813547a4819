/* Numbers with units, as people type them: 2.5s, 250 ms, 30%, 4k, 0,7. No locale plays a part. */
#ifndef TR_BASE_QUANTITY_H
#define TR_BASE_QUANTITY_H

#include "base/error.h"

#include <stddef.h>

typedef enum {
    TR_UNIT_NONE,     /* a gain or a ratio; a percentage is understood */
    TR_UNIT_COUNT,    /* a whole number */
    TR_UNIT_FRACTION, /* 0 to 1, shown as a percentage */
    TR_UNIT_S,
    TR_UNIT_MS,
    TR_UNIT_HZ,
    TR_UNIT_DB,
} tr_unit;

typedef struct {
    tr_unit unit; /* of the limits, of the result, and of a number typed without one */
    double min;
    double max;
} tr_range;

enum {
    TR_QUANTITY_SIZE = 40
};

/*
 * A comma is a decimal comma. Only in a form such as 1,500 can it also group thousands: the reading
 * that is in range wins, and if both are, the error says so.
 */
tr_status tr_quantity_parse(const char *text, tr_range range, double *value, tr_error *error);

/* Up to `capacity` quantities, apart by spaces, or by commas where these cannot be decimal. */
tr_status tr_quantity_parse_list(const char *text, tr_range range, double *values, size_t capacity,
                                 size_t *count, tr_error *error);

/* For people, rounded and with its unit: "2.50 s", "30%", "4.00 kHz". Returns `text`. */
const char *tr_quantity_show(double value, tr_unit unit, char text[TR_QUANTITY_SIZE]);

/* For files: the shortest bare number that reads back as exactly `value`. Returns `text`. */
const char *tr_quantity_write(double value, char text[TR_QUANTITY_SIZE]);

/* "s", "Hz" and so on, or "". */
const char *tr_unit_symbol(tr_unit unit);

#endif
