#include "files/audio/metadata.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "base/quantity.h"
#include "files/text/path.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    VALUE_SIZE = 256
};

static const double DEEPEST_DB = -200.0;
static const double HIGHEST_HZ = 20000.0;

static const char *const DISTORTION_KEYS[] = {"distortion_hz", "distortion_total_db",
                                              "distortion_second_db", "distortion_third_db",
                                              "distortion_noise_db"};

void tr_metadata_add(tr_metadata *metadata, const char *key, const char *format, ...)
{
    const size_t length = strlen(metadata->text);
    char value[VALUE_SIZE];
    char shown[VALUE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(value, sizeof value, format, values);
    va_end(values);

    const size_t space = sizeof metadata->text - length;
    const int written = snprintf(metadata->text + length, space, "%s=%s\n", key,
                                 tr_printable(value, shown, sizeof shown));

    if ((size_t)written >= space) {
        metadata->text[length] = '\0';
    }
}

void tr_metadata_add_program(tr_metadata *metadata)
{
    tr_metadata_add(metadata, "program", "tailroom %s", TR_VERSION);
}

void tr_metadata_add_file(tr_metadata *metadata, const char *key, const char *path)
{
    if (path) {
        tr_metadata_add(metadata, key, "%s", tr_path_name(path));
    }
}

/* From the next line on. */
static const char *next_value(const char *text, const char *key)
{
    const size_t length = strlen(key);

    for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n')) {
        if (strncmp(end + 1, key, length) == 0 && end[1 + length] == '=') {
            return end + length + 2;
        }
    }
    return NULL;
}

const char *tr_metadata_find(const char *comment, const char *key)
{
    static const char first_line[] = "program=tailroom ";

    return strncmp(comment, first_line, strlen(first_line)) == 0 ? next_value(comment, key) : NULL;
}

void tr_metadata_add_caveats(tr_metadata *metadata, const tr_caveats *caveats)
{
    for (size_t i = 0; i < caveats->count; ++i) {
        const tr_caveat *const caveat = &caveats->list[i];

        tr_metadata_add(metadata, "caveat", "%s %.0f %.0f %.0f", tr_caveat_names[caveat->cause],
                        caveat->from_hz, fmin(caveat->to_hz, TR_MAX_RATE_HZ), 1e3 * caveat->from_s);
    }
}

/* A cause that only a later release knows still lowers the grades. */
static tr_caveat read_caveat(const char *text)
{
    char name[VALUE_SIZE] = "";
    size_t cause = TR_CAVEAT_OTHER;
    unsigned numbers[3] = {0};

    sscanf(text, "%99s %9u %9u %9u", name, &numbers[0], &numbers[1], &numbers[2]);
    tr_choice_parse(name, tr_caveat_names, &cause, NULL);
    return (tr_caveat){(tr_caveat_cause)cause, numbers[0], numbers[1], 1e-3 * numbers[2]};
}

tr_caveats tr_metadata_caveats(const char *comment)
{
    const char *from = tr_metadata_find(comment, "from_hz");
    const char *to = tr_metadata_find(comment, "to_hz");
    const char *const method = tr_metadata_find(comment, "method");
    tr_caveats caveats = {.is_swept = method && strncmp(method, "sweep", strlen("sweep")) == 0};

    for (const char *text = tr_metadata_find(comment, "caveat"); text;
         text = next_value(text, "caveat")) {
        tr_caveats_add(&caveats, read_caveat(text));
    }

    /* Measurements from before there were caveats still give their sweep's range. */
    if (from && to && caveats.count == 0) {
        tr_caveats_add(&caveats,
                       (tr_caveat){TR_CAVEAT_UNSWEPT, 0.0, (double)strtoul(from, NULL, 10), 0.0});
        tr_caveats_add(
            &caveats, (tr_caveat){TR_CAVEAT_UNSWEPT, (double)strtoul(to, NULL, 10), INFINITY, 0.0});
    }
    return caveats;
}

static double *field_of(tr_distortion_point *point, size_t line)
{
    double *const fields[] = {&point->hz, &point->total_db, &point->second_db, &point->third_db,
                              &point->noise_db};

    return fields[line];
}

void tr_metadata_add_distortion(tr_metadata *metadata, const tr_distortion_curve *curve)
{
    for (size_t line = 0; curve->count > 0 && line < TR_COUNT(DISTORTION_KEYS); ++line) {
        const double steps = line == 0 ? 1.0 : 10.0; /* for each hertz or decibel */
        char value[VALUE_SIZE];
        char *end = value;

        for (size_t i = 0; i < curve->count; ++i) {
            tr_distortion_point point = curve->point[i];
            const double number = *field_of(&point, line);
            char text[TR_QUANTITY_SIZE];

            tr_quantity_write(round(steps * tr_clamp(number, DEEPEST_DB, HIGHEST_HZ)) / steps,
                              text);
            end = stpcpy(stpcpy(end, i > 0 ? " " : ""), isnan(number) ? "-" : text);
        }
        tr_metadata_add(metadata, DISTORTION_KEYS[line], "%s", value);
    }
}

/* Returns the number of values, or 0 if the line is absent or damaged. */
static size_t read_distortion(const char *comment, size_t line, tr_distortion_curve *curve)
{
    const tr_range range = line == 0 ? (tr_range){TR_UNIT_HZ, 1.0, HIGHEST_HZ}
                                     : (tr_range){TR_UNIT_DB, DEEPEST_DB, -DEEPEST_DB};
    const char *at = next_value(comment, DISTORTION_KEYS[line]);
    char word[TR_QUANTITY_SIZE];
    size_t count = 0;

    for (int used = 0; at && sscanf(at, "%39[^ \r\n]%n", word, &used) == 1; at += strspn(at, " ")) {
        double value = NAN;

        if (count == TR_DISTORTION_BANDS ||
            ((line == 0 || strcmp(word, "-") != 0) &&
             tr_quantity_parse(word, range, &value, NULL) != TR_OK)) {
            return 0;
        }
        *field_of(&curve->point[count++], line) = value;
        at += used;
    }
    return count;
}

tr_distortion_curve tr_metadata_distortion(const char *comment)
{
    tr_distortion_curve curve = {0};

    curve.count = read_distortion(comment, 0, &curve);
    for (size_t line = 1; line < TR_COUNT(DISTORTION_KEYS); ++line) {
        curve.count = read_distortion(comment, line, &curve) == curve.count ? curve.count : 0;
    }
    return curve;
}
