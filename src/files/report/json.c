#include "files/report/json.h"

#include "base/printable.h"
#include "files/report/figure_text.h"

#include <jansson.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    DIGITS = 6
};

/* These take over their arguments, and give NULL if either is. So a failure reaches the top. */

static json_t *with_key(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static json_t *with_item(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *count(size_t value)
{
    return json_integer((json_int_t)value);
}

/* JSON cannot hold a name that is not UTF-8, so such a name has its stray bytes spelt out. */
static json_t *file_name(const char *name)
{
    char shown[PATH_MAX];
    json_t *const exact = json_string(name);

    return exact ? exact : json_string(tr_printable(name, shown, sizeof shown));
}

static json_t *band_object(unsigned nominal_hz)
{
    return nominal_hz ? with_key(json_object(), "hz", count(nominal_hz)) : json_object();
}

static json_t *band_figures(const tr_band_figures *band)
{
    json_t *object = band_object(band->nominal_hz);
    json_t *uncertain = json_array();
    json_t *reasons = json_object();

    for (size_t i = 0; i < TR_FIGURES; ++i) {
        const tr_figure *const figure = &band->figure[i];
        const char *const key = tr_figure_styles[i].key;

        object = with_key(object, key, number(figure->value));
        if (figure->grade == TR_GRADE_UNCERTAIN) {
            uncertain = with_item(uncertain, json_string(key));
        }
        if (figure->grade != TR_GRADE_GOOD) {
            reasons = with_key(reasons, key, json_string(figure->reason));
        }
    }
    return with_key(with_key(object, "uncertain", uncertain), "reasons", reasons);
}

static json_t *channel_figures(const tr_channel_analysis *channel)
{
    json_t *bands = json_array();

    for (size_t b = 0; b < channel->bands; ++b) {
        bands = with_item(bands, band_figures(&channel->band[b]));
    }
    return json_pack("{sososo}", "onset", number(channel->onset_s), "broadband",
                     band_figures(&channel->broadband), "bands", bands);
}

static json_t *band_spreads(const tr_band_survey *band)
{
    json_t *object = band_object(band->nominal_hz);

    for (size_t i = 0; i < TR_FIGURES; ++i) {
        const tr_spread *const spread = &band->figure[i];

        object = with_key(object, tr_figure_styles[i].key,
                          json_pack("{sosososo}", "mean", number(spread->mean), "deviation",
                                    number(spread->deviation), "count", count(spread->count),
                                    "uncertain", count(spread->uncertain)));
    }
    return object;
}

static json_t *survey_spreads(const tr_survey *survey)
{
    json_t *bands = json_array();

    for (size_t b = 0; b < survey->bands; ++b) {
        bands = with_item(bands, band_spreads(&survey->band[b]));
    }
    return json_pack("{sososo}", "positions", count(survey->positions), "broadband",
                     band_spreads(&survey->broadband), "bands", bands);
}

tr_status tr_json_print(FILE *out, const char *name, const tr_analysis *analysis,
                        const tr_survey *survey, tr_error *error)
{
    json_t *channels = json_array();

    for (size_t c = 0; c < analysis->channels; ++c) {
        channels = with_item(channels, channel_figures(&analysis->channel[c]));
    }

    json_t *object = json_pack("{sososo}", "file", file_name(name), "rate",
                               count((size_t)lround(analysis->rate_hz)), "channels", channels);

    if (survey) {
        object = with_key(object, "survey", survey_spreads(survey));
    }

    char *const line = json_dumps(object, JSON_ENSURE_ASCII | JSON_REAL_PRECISION(DIGITS));

    json_decref(object);
    if (!line) {
        return tr_fail_memory(error);
    }
    fprintf(out, "%s\n", line);
    free(line);
    return TR_OK;
}
