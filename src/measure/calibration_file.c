#include "measure/calibration_file.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/quantity.h"
#include "files/text/number_table.h"
#include "files/text/text_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_SIZE = 256,
    MAX_FIELDS = 8,
    GROUP_DIGITS = 3,
    LONGEST_HEADING = 24,
    QUOTED_BYTES = 60,
};

static const char DIGITS[] = "0123456789";
static const tr_range HZ_RANGE = {TR_UNIT_HZ, 0.0, 1e6};
static const tr_range DB_RANGE = {TR_UNIT_DB, -300.0, 300.0};

/* The surest first. A run of blanks is one separator. */
static const char *const SEPARATORS[] = {"\t", ";", "|", ", ", " ", ","};
static const char *const HZ_HEADINGS[] = {"freq", "hz", NULL};
static const char *const DB_HEADINGS[] = {"db", "spl", "mag", "gain", "level", "ampl", NULL};

/* "1,500" and "1.500" are decimal, unless the frequencies only come in order as thousands. */
static const char GROUPINGS[] = {'\0', ',', '.'};
static const double LOWEST_TOP_HZ = 150.0;

/* Anything may stand above the table, and notes below it, but no bad row within it. */
typedef struct {
    char grouping;    /* the mark that groups a frequency's thousands, or 0 */
    size_t hz_column; /* 0 and 1, until a heading names others */
    size_t db_column;
    bool has_begun;
    tr_error doubt; /* about a level with no frequency: a note ("Mean,0.3") if no point follows */
    size_t line;
    tr_calibration *curve;
} table;

typedef struct {
    char text[LINE_SIZE];
    char *field[MAX_FIELDS];
    size_t count;
} row;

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

            const bool is_unit = tr_names_match(start, "hz") || tr_names_match(start, "db");

            if (*start ? !(separator[0] == ' ' && is_unit) : !blank) {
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

static bool read_point(const row *fields, const table *rows, tr_calibration_point *point)
{
    size_t margin = 0; /* empty columns at the left of a spreadsheet */

    while (margin < fields->count && !*fields->field[margin] && rows->hz_column == 0) {
        ++margin;
    }
    return margin + tr_max_size(rows->hz_column, rows->db_column) < fields->count &&
           read_number(fields->field[margin + rows->hz_column], rows->grouping, HZ_RANGE,
                       &point->hz) &&
           read_number(fields->field[margin + rows->db_column], 0, DB_RANGE, &point->gain_db);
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

static bool read_heading(const row *fields, table *rows)
{
    const size_t hz = column_named(fields, HZ_HEADINGS);
    const size_t db = column_named(fields, DB_HEADINGS);

    if (hz == fields->count || db == fields->count || hz == db) {
        return false;
    }
    rows->hz_column = hz;
    rows->db_column = db;
    rows->has_begun = true;
    return true;
}

static size_t numbers_in(const row *fields)
{
    size_t count = 0;

    for (size_t column = 0; column < fields->count; ++column) {
        count += strpbrk(fields->field[column], DIGITS) != NULL;
    }
    return count;
}

/* Cuts a comment off, and returns whether an error cell stands in the row before it. */
static bool strip_comment(char *text)
{
    bool has_error = false;

    for (char *at = text; *at; ++at) {
        const bool starts_cell = at == text || strchr(TR_CELL_ENDS, at[-1]);

        if (starts_cell && tr_is_error_cell(at)) {
            has_error = true;
            at += strcspn(at, TR_CELL_ENDS) - 1;
        } else if (*at == '#' || *at == '*') {
            *at = '\0';
            break;
        }
    }
    return has_error;
}

/* Whether the first cell that is no error is a number, or there are only errors, two or more. */
static bool is_table_row(const char *text)
{
    size_t errors = 0;

    for (const char *at = text + strspn(text, TR_CELL_ENDS); *at; at += strspn(at, TR_CELL_ENDS)) {
        if (!tr_is_error_cell(at)) {
            return isdigit((unsigned char)at[strspn(at, "+-.")]);
        }
        errors += strspn(at, "#") == 1 || *at != '#';
        at += strcspn(at, TR_CELL_ENDS);
    }
    return errors >= 2;
}

static tr_status add_point(table *rows, tr_calibration_point point, tr_error *error)
{
    tr_calibration *const curve = rows->curve;
    const double last_hz = curve->count ? curve->points[curve->count - 1].hz : 0.0;

    if (rows->doubt.status != TR_OK) {
        return tr_fail(error, TR_ERR_FORMAT, "%s", rows->doubt.message);
    }
    if (point.hz == 0.0 || point.hz == last_hz) {
        return TR_OK;
    }
    if (curve->count >= 2 && (point.hz > last_hz) != (last_hz > curve->points[0].hz)) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "line %zu: %g Hz is out of order after %g Hz; the frequency comes first in "
                       "each row, and the rows are sorted by it",
                       rows->line, point.hz, last_hz);
    }
    curve->points[curve->count++] = point;
    rows->has_begun = true;
    return TR_OK;
}

/* The first separator that makes a point or a heading of the line is the right one. */
static tr_status read_row(table *rows, const char *line, tr_error *error)
{
    const int length = (int)tr_min_size(strcspn(line, "\n"), LINE_SIZE - 1);
    const int quoted = length < QUOTED_BYTES ? length : QUOTED_BYTES;
    char text[LINE_SIZE];

    snprintf(text, sizeof text, "%.*s", length, line);

    const bool has_error = strip_comment(text) && is_table_row(text);
    const char *const first = text + strspn(text, " \t\"");
    const bool starts_as_point = strspn(first, DIGITS) > 0;
    bool has_level = false;

    /* REW and its kin take a line that starts with a semicolon, but holds no more, as a comment. */
    if (*first == ';' && !strchr(first + 1, ';')) {
        return TR_OK;
    }
    for (size_t s = 0; s < TR_COUNT(SEPARATORS); ++s) {
        const bool parts_words = SEPARATORS[s][0] == ' '; /* also within a heading or a note */
        tr_calibration_point point;
        row fields;

        split(text, SEPARATORS[s], &fields);
        if (read_point(&fields, rows, &point)) {
            if (strcmp(SEPARATORS[s], ",") != 0 || strpbrk(text, ".\"") ||
                numbers_in(&fields) <= tr_max_size(rows->hz_column, rows->db_column) + 2) {
                return add_point(rows, point, error);
            }
            return tr_fail(error, TR_ERR_FORMAT,
                           "line %zu: the commas in '%.*s' could be decimal or could part the "
                           "columns; put a tab or a semicolon between the columns",
                           rows->line, quoted, line);
        }
        if (!parts_words && !starts_as_point && !has_error && read_heading(&fields, rows)) {
            return TR_OK;
        }
        has_level |= !parts_words && rows->db_column < fields.count &&
                     read_number(fields.field[rows->db_column], 0, DB_RANGE, &point.gain_db);
    }

    const bool is_bad = has_error || (starts_as_point && rows->has_begun);

    if (is_bad || (has_level && rows->has_begun)) {
        tr_error_set(is_bad ? error : &rows->doubt, TR_ERR_FORMAT,
                     "line %zu: '%.*s' is not a frequency and a level in dB; mend the line, or "
                     "start it with * to make it a comment",
                     rows->line, quoted, line);
    }
    return is_bad ? TR_ERR_FORMAT : TR_OK;
}

static int by_frequency(const void *a, const void *b)
{
    return ((const tr_calibration_point *)a)->hz < ((const tr_calibration_point *)b)->hz ? -1 : 1;
}

static tr_status read_curve(const char *text, char grouping, tr_calibration *curve, tr_error *error)
{
    table rows = {.grouping = grouping, .hz_column = 0, .db_column = 1, .curve = curve};

    curve->count = 0;
    for (rows.line = 1; *text; ++rows.line) {
        TR_TRY(read_row(&rows, text, error));
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    if (curve->count < 2) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "this is not a calibration file, which has two or more rows of a frequency "
                       "and a level in dB, such as '1000 -0.5'");
    }
    qsort(curve->points, curve->count, sizeof curve->points[0], by_frequency);
    if (curve->points[curve->count - 1].hz < LOWEST_TOP_HZ) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "the highest frequency is %g Hz; give the frequencies in Hz, not in kHz",
                       curve->points[curve->count - 1].hz);
    }
    return TR_OK;
}

tr_status tr_calibration_parse(const char *text, tr_calibration **calibration, tr_error *error)
{
    const size_t most_points = strlen(text) / strlen("1 0\n") + 1;
    tr_calibration *const curve =
        calloc(1, sizeof(tr_calibration) + most_points * sizeof(tr_calibration_point));

    *calibration = NULL;
    for (size_t i = 0; curve && i < TR_COUNT(GROUPINGS); ++i) {
        if (read_curve(text, GROUPINGS[i], curve, i == 0 ? error : NULL) == TR_OK) {
            *calibration = curve;
            return TR_OK;
        }
    }

    const tr_status status = curve ? TR_ERR_FORMAT : tr_fail_memory(error);

    free(curve);
    return status;
}

tr_status tr_calibration_read(const char *path, tr_calibration **calibration, tr_error *error)
{
    char *text = NULL;

    *calibration = NULL;
    TR_TRY(tr_text_read(path, &text, error));

    const tr_status status = tr_calibration_parse(text, calibration, error);

    if (status != TR_OK) {
        tr_error_prefix(error, "%s", path);
    }
    free(text);
    return status;
}
