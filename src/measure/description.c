#include "measure/description.h"

#include "acoustics/room/reflections.h"
#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "files/text/output_file.h"
#include "report/distortion_note.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    VALUE_SIZE = 256
};

static const double LEAST_DISTORTION = 1e-5;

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

static void add_number(tr_metadata *metadata, const char *key, double value)
{
    char text[TR_QUANTITY_SIZE];

    if (!isnan(value)) {
        tr_metadata_add(metadata, key, "%s", tr_quantity_write(round(1e3 * value) / 1e3, text));
    }
}

void tr_metadata_add_program(tr_metadata *metadata)
{
    tr_metadata_add(metadata, "program", "tailroom %s", TR_VERSION);
}

void tr_metadata_add_sweep(tr_metadata *metadata, const tr_sweep_spec *spec, double rate_hz)
{
    add_number(metadata, "seconds", spec->seconds);
    add_number(metadata, "from_hz", spec->from_hz);
    add_number(metadata, "to_hz", tr_sweep_top_hz(spec, rate_hz));
    add_number(metadata, "level_db", spec->level_db);
    add_number(metadata, "wait_s", spec->wait_s);
}

void tr_metadata_add_findings(tr_metadata *metadata, const tr_sweep_findings *findings)
{
    tr_metadata_add(metadata, "loudspeakers", "%zu", findings->loudspeakers);
    tr_metadata_add(metadata, "microphones", "%zu", findings->microphones);
    tr_metadata_add(metadata, "sweeps_averaged", "%zu", findings->takes_used);
    add_number(metadata, "drift_ppm", findings->drift_ppm);
    add_number(metadata, "flight_ms", 1e3 * findings->flight_s);
    if (findings->distortion.known && !findings->distortion.in_noise) {
        add_number(metadata, "distortion_percent", 100.0 * findings->distortion.total);
    }
}

void tr_metadata_add_distortion(tr_metadata *metadata, const tr_distortion_curve *curve)
{
    for (size_t line = 0; curve->count > 0 && line < TR_DISTORTION_LINES; ++line) {
        char value[TR_DISTORTION_VALUE_SIZE];
        const char *const key = tr_distortion_line(curve, line, value);

        tr_metadata_add(metadata, key, "%s", value);
    }
}

void tr_metadata_add_caveats(tr_metadata *metadata, const tr_caveats *caveats)
{
    for (size_t i = 0; i < caveats->count; ++i) {
        const tr_caveat *const caveat = &caveats->list[i];

        tr_metadata_add(metadata, "caveat", "%s %.0f %.0f %.0f", tr_caveat_names[caveat->cause],
                        caveat->from_hz, fmin(caveat->to_hz, TR_MAX_RATE_HZ), 1e3 * caveat->from_s);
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

void tr_metadata_add_file(tr_metadata *metadata, const char *key, const char *path)
{
    if (path) {
        tr_metadata_add(metadata, key, "%s", tr_path_name(path));
    }
}

static void tell_drift(const tr_sweep_findings *findings, const tr_notices *facts)
{
    if (isnan(findings->drift_ppm)) {
        tr_notify(facts, "clock drift: not checked, as %s",
                  findings->marked ? "the marker chirps before and after the sweep were not heard"
                                   : "this sweep has no marker chirps");
    } else if (findings->drift_ppm == 0.0) {
        tr_notify(facts, "clock drift: none");
    } else {
        tr_notify(facts, "clock drift: %+.2f ppm (the recorder ran %s), corrected",
                  findings->drift_ppm, findings->drift_ppm > 0.0 ? "fast" : "slow");
    }
}

static void tell_distortion(const tr_distortion *distortion, const tr_notices *facts)
{
    if (!distortion->known) {
        tr_notify(facts, "harmonic distortion: not measured, which takes an exponential sweep of "
                         "a second or more over several octaves");
    } else if (distortion->in_noise || distortion->total < LEAST_DISTORTION) {
        tr_notify(facts, "harmonic distortion: under %.2g%%",
                  100.0 * fmax(distortion->total, LEAST_DISTORTION));
    } else {
        tr_notify(facts,
                  "harmonic distortion: %.3g%% (2nd %.2f%%, 3rd %.2f%%), kept out of the response",
                  100.0 * distortion->total, 100.0 * distortion->second, 100.0 * distortion->third);
    }
}

void tr_tell_findings(const tr_sweep_findings *findings, const tr_notices *facts)
{
    if (findings->loudspeakers == TR_SIDES && findings->microphones == TR_SIDES) {
        tr_notify(facts, "channels: true stereo (LL, LR, RL, RR)");
    } else if (findings->loudspeakers > 1) {
        tr_notify(facts, "channels: %zu for each of %zu loudspeakers", findings->microphones,
                  findings->loudspeakers);
    }
    if (findings->takes > 1) {
        tr_notify(facts, "repeats: %zu of %zu sweeps aligned and averaged", findings->takes_used,
                  findings->takes);
    }
    tell_drift(findings, facts);
    tell_distortion(&findings->distortion, facts);
    if (!isnan(findings->flight_s)) {
        tr_notify(facts, "direct sound: %.2f ms after the loopback, or %.2f m of air",
                  1e3 * findings->flight_s, TR_SOUND_M_PER_S * findings->flight_s);
    }
}
