#include "measure/calibration_file.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/quantity.h"
#include "files/text/text_file.h"

#include <ctype.h>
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
static const char CELL_ENDS[] = " \t;|,\"\r";
static const tr_range HZ_RANGE = {TR_UNIT_HZ, 0.0, 1e6};
static const tr_range DB_RANGE = {TR_UNIT_DB, -300.0, 300.0};

/* The surest first. A run of blanks is one separator. */
static const char *const SEPARATORS[] = {"\t", ";", "|", ", ", " ", ","};
static const char *const HZ_HEADINGS[] = {"freq", "hz", NULL};
static const char *const DB_HEADINGS[] = {"db", "spl", "mag", "gain", "level", "ampl", NULL};

/* "1,500" and "1.500" are decimal, unless the frequencies only come in order as thousands. */
static const char GROUPINGS[] = {'\0', ',', '.'};
static const double LOWEST_TOP_HZ = 150.0;

typedef enum {
    ROW_TEXT, /* a title, a comment, a heading or nothing */
    ROW_POINT,
    ROW_LABELLED,   /* a level with no frequency: a note ("Mean,0.3") or a spoiled point */
    ROW_BROKEN,     /* it starts with a number, but is no point */
    ROW_ERROR_CELL, /* a spreadsheet's error stands for its frequency or its level */
    ROW_AMBIGUOUS,  /* its commas could be decimal or could part the columns */
} row_kind;

typedef struct {
    char grouping;    /* the mark that groups a frequency's thousands, or 0 */
    size_t hz_column; /* 0 and 1, until a heading names others */
    size_t db_column;
    bool headed;
} row_format;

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

static bool read_point(const row *fields, const row_format *format, tr_calibration_point *point)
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
static void read_heading(const char *line, row_format *format)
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

/* Whether the first cell that is no error is a number, or there are only errors, two or more. */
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

/* The line need not end with a zero. A heading changes `format`. */
static row_kind read_row(const char *line, size_t length, row_format *format,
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
        return ROW_TEXT;
    }
    bool has_level = false;

    for (size_t s = 0; s < TR_COUNT(SEPARATORS); ++s) {
        row fields;

        split(text, SEPARATORS[s], &fields);
        if (read_point(&fields, format, point)) {
            const bool bare_commas = !strcmp(SEPARATORS[s], ",") && !strpbrk(text, ".\"");
            const size_t columns = tr_max_size(format->hz_column, format->db_column) + 2;

            return bare_commas && numbers_in(&fields) > columns ? ROW_AMBIGUOUS : ROW_POINT;
        }
        has_level = has_level ||
                    (SEPARATORS[s][0] != ' ' && format->db_column < fields.count &&
                     read_number(fields.field[format->db_column], 0, DB_RANGE, &point->gain_db));
    }
    if (has_error && is_table_row(text)) {
        return ROW_ERROR_CELL;
    }
    if (strspn(first, DIGITS) > 0) {
        return ROW_BROKEN;
    }
    read_heading(text, format);
    return has_level ? ROW_LABELLED : ROW_TEXT;
}

static tr_status add_point(tr_calibration *curve, tr_calibration_point point, size_t line,
                           tr_error *error)
{
    const double last_hz = curve->count ? curve->points[curve->count - 1].hz : 0.0;

    if (point.hz == 0.0 || point.hz == last_hz) {
        return TR_OK;
    }
    if (curve->count >= 2 && (point.hz > last_hz) != (last_hz > curve->points[0].hz)) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "line %zu: %g Hz is out of order after %g Hz; the frequency comes first in "
                       "each row, and the rows are sorted by it",
                       line, point.hz, last_hz);
    }
    curve->points[curve->count++] = point;
    return TR_OK;
}

static int quoted_length(const char *line)
{
    return (int)tr_min_size(strcspn(line, "\n"), QUOTED_BYTES);
}

static tr_status fail_row(const char *line, size_t number, tr_error *error)
{
    return tr_fail(error, TR_ERR_FORMAT,
                   "line %zu: '%.*s' is not a frequency and a level in dB; mend the line, or start "
                   "it with * to make it a comment",
                   number, quoted_length(line), line);
}

/* Anything may stand above the table, and notes below it, but no bad row within it. */
static tr_status read_rows(const char *text, char grouping, tr_calibration *curve, tr_error *error)
{
    row_format format = {.grouping = grouping, .hz_column = 0, .db_column = 1};
    const char *doubtful = NULL;
    size_t doubtful_line = 0;

    curve->count = 0;
    for (size_t line = 1; *text; ++line) {
        const size_t length = strcspn(text, "\n");
        tr_calibration_point point;
        const row_kind kind = read_row(text, length, &format, &point);
        const bool in_table = format.headed || curve->count > 0;

        if (kind == ROW_AMBIGUOUS) {
            return tr_fail(error, TR_ERR_FORMAT,
                           "line %zu: the commas in '%.*s' could be decimal or could part the "
                           "columns; put a tab or a semicolon between the columns",
                           line, quoted_length(text), text);
        }
        if (kind == ROW_ERROR_CELL || (kind == ROW_BROKEN && in_table)) {
            return fail_row(text, line, error);
        }
        if (kind == ROW_LABELLED && in_table) {
            doubtful = text;
            doubtful_line = line;
        }
        if (kind == ROW_POINT) {
            TR_TRY(doubtful ? fail_row(doubtful, doubtful_line, error)
                            : add_point(curve, point, line, error));
        }
        text += length + (text[length] == '\n');
    }
    return TR_OK;
}

static tr_status read_curve(const char *text, char grouping, tr_calibration *curve, tr_error *error)
{
    TR_TRY(read_rows(text, grouping, curve, error));
    if (curve->count < 2) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "this is not a calibration file, which has two or more rows of a frequency "
                       "and a level in dB, such as '1000 -0.5'");
    }

    tr_calibration_point *const last = &curve->points[curve->count - 1];

    if (last->hz < curve->points[0].hz) {
        for (size_t i = 0; i < curve->count / 2; ++i) {
            const tr_calibration_point swapped = curve->points[i];

            curve->points[i] = *(last - i);
            *(last - i) = swapped;
        }
    }
    if (last->hz < LOWEST_TOP_HZ) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "the highest frequency is %g Hz; give the frequencies in Hz, not in kHz",
                       last->hz);
    }
    return TR_OK;
}

/* Frees `text`. */
static tr_status parse_text(char *text, tr_calibration **calibration, tr_error *error)
{
    size_t lines = 1;

    for (const char *at = text; *at; ++at) {
        lines += *at == '\n';
    }

    tr_calibration *const curve =
        calloc(1, sizeof(tr_calibration) + lines * sizeof(tr_calibration_point));
    tr_status status = curve ? TR_ERR_FORMAT : tr_fail_memory(error);

    for (size_t i = 0; status == TR_ERR_FORMAT && i < TR_COUNT(GROUPINGS); ++i) {
        status = read_curve(text, GROUPINGS[i], curve, i == 0 ? error : NULL);
    }
    if (status == TR_OK) {
        *calibration = curve;
    } else {
        free(curve);
    }
    free(text);
    return status;
}

tr_status tr_calibration_parse(const void *bytes, size_t size, tr_calibration **calibration,
                               tr_error *error)
{
    char *text = NULL;

    *calibration = NULL;
    TR_TRY(tr_text_decode(bytes, size, &text, error));
    return parse_text(text, calibration, error);
}

tr_status tr_calibration_read(const char *path, tr_calibration **calibration, tr_error *error)
{
    char *text = NULL;

    *calibration = NULL;
    TR_TRY(tr_text_read(path, &text, error));

    const tr_status status = parse_text(text, calibration, error);

    if (status != TR_OK) {
        tr_error_prefix(error, "%s", path);
    }
    return status;
}
