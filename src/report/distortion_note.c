#include "report/distortion_note.h"

#include "base/maths.h"
#include "base/quantity.h"

#include <stdio.h>
#include <string.h>

enum {
    KEY_SIZE = 32
};

static const double DEEPEST_DB = -200.0;
static const double HIGHEST_HZ = 20000.0;

static const char *const KEYS[TR_DISTORTION_LINES] = {"distortion_hz", "distortion_total_db",
                                                      "distortion_second_db", "distortion_third_db",
                                                      "distortion_noise_db"};

static double *field_of(tr_distortion_point *point, size_t line)
{
    double *const fields[TR_DISTORTION_LINES] = {&point->hz, &point->total_db, &point->second_db,
                                                 &point->third_db, &point->noise_db};

    return fields[line];
}

const char *tr_distortion_line(const tr_distortion_curve *curve, size_t line,
                               char value[TR_DISTORTION_VALUE_SIZE])
{
    const double steps = line == 0 ? 1.0 : 10.0; /* for each hertz or decibel */
    char *end = stpcpy(value, "");

    for (size_t i = 0; i < curve->count; ++i) {
        tr_distortion_point point = curve->point[i];
        const double number = *field_of(&point, line);
        char text[TR_QUANTITY_SIZE];

        tr_quantity_write(round(steps * tr_clamp(number, DEEPEST_DB, HIGHEST_HZ)) / steps, text);
        end = stpcpy(stpcpy(end, i > 0 ? " " : ""), isnan(number) ? "-" : text);
    }
    return KEYS[line];
}

/* Returns the number of values, or 0 if the line is absent or damaged. */
static size_t read_line(const char *comment, size_t line, tr_distortion_curve *curve)
{
    const tr_range range = line == 0 ? (tr_range){TR_UNIT_HZ, 1.0, HIGHEST_HZ}
                                     : (tr_range){TR_UNIT_DB, DEEPEST_DB, -DEEPEST_DB};
    char key[KEY_SIZE];
    size_t count = 0;

    snprintf(key, sizeof key, "\n%s=", KEYS[line]);

    const char *at = strstr(comment, key);

    for (at = at ? at + strlen(key) : ""; *at && !strchr("\r\n", *at); at += strspn(at, " ")) {
        const size_t length = strcspn(at, " \r\n");
        char word[TR_QUANTITY_SIZE];
        double value = NAN;

        snprintf(word, sizeof word, "%.*s", (int)tr_min_size(length, sizeof word - 1), at);
        if (count == TR_DISTORTION_BANDS ||
            ((line == 0 || strcmp(word, "-") != 0) &&
             tr_quantity_parse(word, range, &value, NULL) != TR_OK)) {
            return 0;
        }
        *field_of(&curve->point[count++], line) = value;
        at += length;
    }
    return count;
}

tr_distortion_curve tr_distortion_from_comment(const char *comment)
{
    tr_distortion_curve curve = {0};

    curve.count = read_line(comment, 0, &curve);
    for (size_t line = 1; line < TR_DISTORTION_LINES; ++line) {
        if (read_line(comment, line, &curve) != curve.count) {
            curve.count = 0;
        }
    }
    return curve;
}
