#include "measure/calibration_row.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/quantity.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum {
    LINE_SIZE = 256,
    MAX_FIELDS = 8,
    GROUP_DIGITS = 3,
    LONGEST_HEADING = 24
};

static const char DIGITS[] = "0123456789";
static const char CELL_ENDS[] = " \t;|,\"\r";
static const tr_range HZ_RANGE = {TR_UNIT_HZ, 0.0, 1e6};
static const tr_range DB_RANGE = {TR_UNIT_DB, -300.0, 300.0};

/* The surest first. A run of blanks is one separator. */
static const char *const SEPARATORS[] = {"\t", ";", "|", ", ", " ", ","};
static const char *const HZ_HEADINGS[] = {"freq", "hz", NULL};
static const char *const DB_HEADINGS[] = {"db", "spl", "mag", "gain", "level", "ampl", NULL};

typedef struct {
    char text[LINE_SIZE];
    char *field[MAX_FIELDS];
    size_t count;
} row;

static bool is_unit(const char *word)
{
    return tr_names_match(word, "hz") || tr_names_match(word, "db");
}

static void split(const char *line, const char *separator, row *fields)
{
    const bool blank = separator[0] == ' ' || separator[0] == '\t';
    char *start = fields->text;
    char *out = fields->text;
    bool quoted = false;

    fields->count = 0;
    for (const char *at = line; fields->count < MAX_FIELDS; ++at) {
        const bool ends = *at == '\0' || (!quoted && !strncmp(at, separator, strlen(separator)));

        if (ends) {
            *out++ = '\0';
            start = tr_trim(start);
            if (*start ? !(separator[0] == ' ' && is_unit(start)) : !blank) {
                fields->field[fields->count++] = start;
            }
            start = out;
        } else if (*at == '"') {
            quoted = !quoted;
        } else {
            *out++ = *at;
        }
        if (*at == '\0') {
            break;
        }
    }
}

/* Leaves one kind of mark, a decimal point. Of two kinds, the first groups thousands. */
static bool read_number(const char *field, char grouping, tr_range range, double *value)
{
    const char *const first = strpbrk(field, ".,");
    char plain[LINE_SIZE];
    size_t length = 0;

    if (strchr(field, '.') && strchr(field, ',')) {
        grouping = *first;
    }
    for (const char *at = field; *at; ++at) {
        const bool inside = at > field && strchr(DIGITS, at[-1]);
        const bool groups = *at == grouping || (grouping && (*at == ' ' || *at == '\''));

        if (!(groups && inside && strspn(at + 1, DIGITS) == GROUP_DIGITS)) {
            plain[length++] = (char)(*at == ',' ? '.' : *at);
        }
    }
    plain[length] = '\0';
    return tr_quantity_parse(plain, range, value, NULL) == TR_OK;
}

static bool read_point(const row *fields, const tr_row_format *format, tr_calibration_point *point)
{
    size_t margin = 0; /* empty columns at the left of a spreadsheet */

    while (margin < fields->count && !*fields->field[margin] && format->hz_column == 0) {
        ++margin;
    }
    return margin + tr_max_size(format->hz_column, format->db_column) < fields->count &&
           read_number(fields->field[margin + format->hz_column], format->grouping, HZ_RANGE,
                       &point->hz) &&
           read_number(fields->field[margin + format->db_column], 0, DB_RANGE, &point->gain_db);
}

/* The first column with such a name, or the count. */
static size_t column_named(const row *fields, const char *const *names)
{
    for (size_t column = 0; column < fields->count; ++column) {
        const char *const field = fields->field[column];

        for (const char *const *name = names; *name; ++name) {
            if (strcasestr(field, *name) && !strpbrk(field, DIGITS) &&
                strlen(field) <= LONGEST_HEADING) {
                return column;
            }
        }
    }
    return fields->count;
}

/* Spaces also stand inside headings, so they cannot show which column is which. */
static void read_heading(const char *line, tr_row_format *format)
{
    for (size_t s = 0; s < TR_COUNT(SEPARATORS); ++s) {
        row fields;

        split(line, SEPARATORS[s], &fields);

        const size_t hz = column_named(&fields, HZ_HEADINGS);
        const size_t db = column_named(&fields, DB_HEADINGS);

        if (SEPARATORS[s][0] != ' ' && hz < fields.count && db < fields.count && hz != db) {
            format->hz_column = hz;
            format->db_column = db;
            format->headed = true;
            return;
        }
    }
}

static size_t numbers_in(const row *fields)
{
    size_t count = 0;

    for (size_t column = 0; column < fields->count; ++column) {
        count += strpbrk(fields->field[column], DIGITS) != NULL;
    }
    return count;
}

/*
 * A spreadsheet's error value in any language: #DIV/0!, #NAME?, #WERT!, #N/A, #NV, Err:502, or the
 * #### of a narrow column. A comment has small letters, or a blank or a number after its sign.
 */
static bool is_error_cell(const char *cell)
{
    const size_t length = strcspn(cell, CELL_ENDS);
    const char *const rest = cell + length + strspn(cell + length, " ");

    if (strncmp(cell, "Err:", strlen("Err:")) == 0 ||
        (length == strlen("nan") && !strncasecmp(cell, "nan", length))) {
        return true;
    }
    return cell[0] == '#' && length > 2 && !isdigit((unsigned char)cell[1]) &&
           strcspn(cell, "abcdefghijklmnopqrstuvwxyz") >= length && !isalpha((unsigned char)*rest);
}

/* Cuts a comment off, and returns whether an error cell stands in the row before it. */
static bool strip_comment(char *text)
{
    bool has_error = false;

    for (char *at = text; *at; ++at) {
        const bool starts_cell = at == text || strchr(CELL_ENDS, at[-1]);

        if (starts_cell && is_error_cell(at)) {
            has_error = true;
            at += strcspn(at, CELL_ENDS) - 1;
        } else if (*at == '#' || *at == '*') {
            *at = '\0';
            break;
        }
    }
    return has_error;
}

/* Whether the first cell that is no error holds a number, or two or more errors are all there is.
 */
static bool is_table_row(const char *text)
{
    size_t errors = 0;

    for (const char *at = text + strspn(text, CELL_ENDS); *at; at += strspn(at, CELL_ENDS)) {
        if (!is_error_cell(at)) {
            return isdigit((unsigned char)at[strspn(at, "+-.")]);
        }
        errors += strspn(at, "#") == 1 || *at != '#';
        at += strcspn(at, CELL_ENDS);
    }
    return errors >= 2;
}

tr_row_kind tr_calibration_row(const char *line, size_t length, tr_row_format *format,
                               tr_calibration_point *point)
{
    char text[LINE_SIZE];

    length = tr_min_size(length, LINE_SIZE - 1);
    memcpy(text, line, length);
    text[length] = '\0';

    const bool has_error = strip_comment(text);

    /* REW and its kin take a line that starts with a semicolon, but holds no more, as a comment. */
    const char *const first = text + strspn(text, " \t\"");

    if (*first == ';' && !strchr(first + 1, ';')) {
        return TR_ROW_TEXT;
    }
    bool has_level = false;

    for (size_t s = 0; s < TR_COUNT(SEPARATORS); ++s) {
        row fields;

        split(text, SEPARATORS[s], &fields);
        if (read_point(&fields, format, point)) {
            const bool bare_commas = !strcmp(SEPARATORS[s], ",") && !strpbrk(text, ".\"");
            const size_t columns = tr_max_size(format->hz_column, format->db_column) + 2;

            return bare_commas && numbers_in(&fields) > columns ? TR_ROW_AMBIGUOUS : TR_ROW_POINT;
        }
        has_level = has_level ||
                    (SEPARATORS[s][0] != ' ' && format->db_column < fields.count &&
                     read_number(fields.field[format->db_column], 0, DB_RANGE, &point->gain_db));
    }
    if (has_error && is_table_row(text)) {
        return TR_ROW_ERROR_CELL;
    }
    if (strspn(first, DIGITS) > 0) {
        return TR_ROW_BROKEN;
    }
    read_heading(text, format);
    return has_level ? TR_ROW_LABELLED : TR_ROW_TEXT;
}
