#include "base/quantity.h"

#include "base/maths.h"
#include "base/names.h"

#include <float.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_QUANTITY = 80,
    LARGEST_EXPONENT = 9999,
    THOUSAND = 3, /* as a power of ten */
};

static const char DIGITS[] = "0123456789";
static const char UNICODE_MINUS[] = "\xe2\x88\x92";

/* A number as digits times a power of ten, so that "250 ms" is exactly the double 0.25. */
typedef struct {
    char digits[LONGEST_QUANTITY + 2]; /* with the sign */
    long exponent;
    bool may_be_thousands;
} decimal;

static const struct {
    const char *suffix;
    tr_unit unit;
    int exponent;
} SUFFIXES[] = {
    {"%", TR_UNIT_NONE, -2},  {"x", TR_UNIT_NONE, 0},  {"%", TR_UNIT_FRACTION, -2},
    {"s", TR_UNIT_S, 0},      {"sec", TR_UNIT_S, 0},   {"seconds", TR_UNIT_S, 0},
    {"second", TR_UNIT_S, 0}, {"ms", TR_UNIT_S, -3},   {"msec", TR_UNIT_S, -3},
    {"ms", TR_UNIT_MS, 0},    {"msec", TR_UNIT_MS, 0}, {"s", TR_UNIT_MS, 3},
    {"sec", TR_UNIT_MS, 3},   {"hz", TR_UNIT_HZ, 0},   {"k", TR_UNIT_HZ, 3},
    {"khz", TR_UNIT_HZ, 3},   {"db", TR_UNIT_DB, 0},   {"dbfs", TR_UNIT_DB, 0},
};

const char *tr_unit_symbol(tr_unit unit)
{
    static const char *const symbols[] = {
        [TR_UNIT_NONE] = "", [TR_UNIT_COUNT] = "", [TR_UNIT_FRACTION] = "", [TR_UNIT_S] = "s",
        [TR_UNIT_MS] = "ms", [TR_UNIT_HZ] = "Hz",  [TR_UNIT_DB] = "dB",
    };

    return symbols[unit];
}

/* Returns what follows the number, or NULL if `text` does not start with one. */
static char *scan_decimal(char *text, decimal *number)
{
    bool negative = *text == '-';

    if (*text == '-' || *text == '+') {
        ++text;
    } else if (strncmp(text, UNICODE_MINUS, strlen(UNICODE_MINUS)) == 0) {
        negative = true;
        text += strlen(UNICODE_MINUS);
    }

    const size_t whole = strspn(text, DIGITS);
    const bool has_mark = text[whole] == '.' || text[whole] == ',';
    char *const decimals = text + whole + has_mark;
    const size_t places = has_mark ? strspn(decimals, DIGITS) : 0;
    char *rest = decimals + places;

    if (whole + places == 0) {
        return NULL;
    }
    snprintf(number->digits, sizeof number->digits, "%c%.*s%.*s", negative ? '-' : '+', (int)whole,
             text, (int)places, decimals);
    number->exponent = -(long)places;
    number->may_be_thousands =
        text[whole] == ',' && places == THOUSAND && whole >= 1 && whole <= THOUSAND && *text != '0';

    if ((*rest == 'e' || *rest == 'E') && strspn(rest + 1 + strspn(rest + 1, "+-"), DIGITS) > 0) {
        const double exponent = (double)strtol(rest + 1, &rest, 10);

        number->exponent += lround(tr_clamp(exponent, -LARGEST_EXPONENT, LARGEST_EXPONENT));
        number->may_be_thousands = false;
    }
    return rest;
}

/* Without a decimal mark, strtod reads alike in every locale. */
static double decimal_value(const decimal *number, long extra_exponent)
{
    char text[2 * LONGEST_QUANTITY];

    snprintf(text, sizeof text, "%se%ld", number->digits, number->exponent + extra_exponent);
    return strtod(text, NULL);
}

static bool apply_suffix(const char *suffix, tr_unit unit, decimal *number)
{
    for (size_t i = 0; i < TR_COUNT(SUFFIXES); ++i) {
        if (SUFFIXES[i].unit == unit && tr_names_match(suffix, SUFFIXES[i].suffix)) {
            number->exponent += SUFFIXES[i].exponent;
            return true;
        }
    }
    return !*suffix;
}

static bool in_range(double value, tr_range range)
{
    return value >= range.min && value <= range.max &&
           (range.unit != TR_UNIT_COUNT || value == floor(value));
}

static tr_status refuse(const char *text, const char *fault, tr_range range, tr_error *error)
{
    const char *const symbol = tr_unit_symbol(range.unit);
    char min[TR_QUANTITY_SIZE];
    char max[TR_QUANTITY_SIZE];

    return tr_fail(error, TR_ERR_VALUE, "'%.*s' %s; give a %snumber from %s to %s%s%s%s",
                   LONGEST_QUANTITY, text, fault, range.unit == TR_UNIT_COUNT ? "whole " : "",
                   tr_quantity_write(range.min, min), tr_quantity_write(range.max, max),
                   *symbol ? " " : "", symbol,
                   range.unit == TR_UNIT_FRACTION ? ", or a percentage such as 30%" : "");
}

tr_status tr_quantity_parse(const char *text, tr_range range, double *value, tr_error *error)
{
    char copy[LONGEST_QUANTITY + 1];
    decimal number;

    text += strspn(text, " \t");
    if (snprintf(copy, sizeof copy, "%s", text) > LONGEST_QUANTITY) {
        return refuse(text, "is too long for a number", range, error);
    }

    char *const rest = scan_decimal(copy, &number);

    if (!rest || !apply_suffix(tr_trim(rest), range.unit, &number)) {
        const bool has_unit = rest && !strpbrk(rest, "0123456789.,");

        return refuse(text, has_unit ? "has a unit that does not fit" : "is not a number", range,
                      error);
    }

    const double plain = decimal_value(&number, 0);
    const double grouped = decimal_value(&number, THOUSAND);
    const bool grouped_fits = number.may_be_thousands && in_range(grouped, range);

    if (grouped_fits && in_range(plain, range)) {
        char small[TR_QUANTITY_SIZE];
        char large[TR_QUANTITY_SIZE];

        return tr_fail(error, TR_ERR_VALUE,
                       "'%s' is ambiguous, as its comma may mark decimals or thousands; write %s "
                       "or %s",
                       text, tr_quantity_write(plain, small), tr_quantity_write(grouped, large));
    }
    if (!grouped_fits && !in_range(plain, range)) {
        return refuse(text, "is out of range", range, error);
    }
    *value = grouped_fits ? grouped : plain;
    return TR_OK;
}

/* The length of the list item at `text`, with a unit that stands after a space. */
static size_t item_length(const char *text)
{
    size_t length = strcspn(text, " \t");
    const size_t gap = strspn(text + length, " \t");
    const char next = text[length + gap];

    if (next == '%' || (next >= 'a' && next <= 'z') || (next >= 'A' && next <= 'Z')) {
        length += gap + strcspn(text + length + gap, " \t");
    }

    /* A comma separates when it ends the item, or when the item has a point or a second comma. */
    length -= text[length - 1] == ',';

    const char *const comma = memchr(text, ',', length);

    if (comma && (memchr(text, '.', length) || memrchr(text, ',', length) != comma)) {
        return (size_t)(comma - text);
    }
    return length;
}

tr_status tr_quantity_parse_list(const char *text, tr_range range, double *values, size_t capacity,
                                 size_t *count, tr_error *error)
{
    bool after_comma = false; /* in the middle of 1,2,3 */

    *count = 0;
    for (text += strspn(text, " \t,"); *text; text += strspn(text, " \t,")) {
        char item[LONGEST_QUANTITY + 2];
        size_t length = item_length(text);

        /* Whole numbers have no decimal comma. */
        if (after_comma || range.unit == TR_UNIT_COUNT) {
            length = tr_min_size(length, strcspn(text, ","));
        }
        if (*count == capacity) {
            return tr_fail(error, TR_ERR_LIMIT, "the list is past the limit of %zu values",
                           capacity);
        }
        snprintf(item, sizeof item, "%.*s", (int)tr_min_size(length, sizeof item - 1), text);
        TR_TRY(tr_quantity_parse(item, range, &values[(*count)++], error));

        text += length;
        after_comma = text[0] == ',' && text[1] != ' ' && text[1] != '\t';
    }
    return TR_OK;
}

/* Undoes the locale's decimal mark, which may be several bytes long. */
static const char *with_point(char *number)
{
    char *const mark = number + strspn(number, "-0123456789");

    if (*mark && *mark != 'e') {
        const char *const decimals = mark + strcspn(mark, DIGITS);

        *mark = '.';
        memmove(mark + 1, decimals, strlen(decimals) + 1);
    }
    return number;
}

const char *tr_quantity_write(double value, char text[TR_QUANTITY_SIZE])
{
    char number[TR_QUANTITY_SIZE] = "";

    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; ++digits) {
        snprintf(number, sizeof number, "%.*g", digits, value);
        if (strtod(number, NULL) == value) {
            break;
        }
    }
    return memcpy(text, with_point(number), sizeof number);
}

/* Three significant digits from 1 up, and never more than two decimals. */
static int decimals_shown(double value, tr_unit unit)
{
    const double size = fabs(value);

    if (unit == TR_UNIT_COUNT || unit == TR_UNIT_FRACTION || size >= 99.95) {
        return 0;
    }
    return unit == TR_UNIT_DB || size >= 9.995 ? 1 : 2;
}

const char *tr_quantity_show(double value, tr_unit unit, char text[TR_QUANTITY_SIZE])
{
    const char *symbol = tr_unit_symbol(unit);
    const char *space = *symbol ? " " : "";
    char number[TR_QUANTITY_SIZE - 8];

    if (unit == TR_UNIT_FRACTION) {
        value *= 100.0;
        symbol = "%";
    } else if (unit == TR_UNIT_HZ && value >= 999.5) {
        value /= 1000.0;
        symbol = "kHz";
    }
    snprintf(number, sizeof number, "%.*f", decimals_shown(value, unit), value);
    snprintf(text, TR_QUANTITY_SIZE, "%s%s%s", isfinite(value) ? with_point(number) : number, space,
             symbol);
    return text;
}
