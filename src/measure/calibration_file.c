#include "measure/calibration_file.h"

#include "base/maths.h"
#include "files/text/text_file.h"
#include "measure/calibration_row.h"

#include <stdlib.h>
#include <string.h>

enum {
    QUOTED_BYTES = 60
};

/* "1,500" and "1.500" are decimal, unless the frequencies only come in order as thousands. */
static const char GROUPINGS[] = {'\0', ',', '.'};
static const double LOWEST_TOP_HZ = 150.0;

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
    tr_row_format format = {.grouping = grouping, .hz_column = 0, .db_column = 1};
    const char *doubtful = NULL;
    size_t doubtful_line = 0;

    curve->count = 0;
    for (size_t line = 1; *text; ++line) {
        const size_t length = strcspn(text, "\n");
        tr_calibration_point point;
        const tr_row_kind kind = tr_calibration_row(text, length, &format, &point);
        const bool in_table = format.headed || curve->count > 0;

        if (kind == TR_ROW_AMBIGUOUS) {
            return tr_fail(error, TR_ERR_FORMAT,
                           "line %zu: the commas in '%.*s' could be decimal or could part the "
                           "columns; put a tab or a semicolon between the columns",
                           line, quoted_length(text), text);
        }
        if (kind == TR_ROW_ERROR_CELL || (kind == TR_ROW_BROKEN && in_table)) {
            return fail_row(text, line, error);
        }
        if (kind == TR_ROW_LABELLED && in_table) {
            doubtful = text;
            doubtful_line = line;
        }
        if (kind == TR_ROW_POINT) {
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
