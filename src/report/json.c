#include "report/json.h"

#include "acoustics/room/sti.h"
#include "base/printable.h"
#include "report/listing.h"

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

/* Adds the figures, the keys of those that are uncertain, and the reasons. */
static json_t *with_figures(json_t *object, const tr_figure_style *styles, const tr_figure *figures,
                            size_t figure_count)
{
    json_t *uncertain = json_array();
    json_t *reasons = json_object();

    for (size_t i = 0; i < figure_count; ++i) {
        const tr_figure *const figure = &figures[i];
        const char *const key = styles[i].key;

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

static json_t *band_figures(const tr_band_figures *band)
{
    return with_figures(band_object(band->nominal_hz), tr_figure_styles, band->figure, TR_FIGURES);
}

static json_t *row_object(const tr_listing *listing, size_t index)
{
    const tr_listing_row row = tr_listing_row_at(listing, index);
    const char *const key = listing->column[listing->graded].key;
    json_t *object = json_object();

    for (size_t i = 0; i < listing->columns; ++i) {
        object = with_key(object, listing->column[i].key, number(row.value[i]));
    }
    if (listing->graded) {
        object = with_key(object, "uncertain", row.doubt ? json_pack("[s]", key) : json_array());
        object = with_key(object, "reasons",
                          row.doubt ? json_pack("{ss}", key, row.doubt) : json_object());
    }
    return object;
}

static json_t *with_detail(json_t *object, const tr_report *report, size_t channel, tr_detail_id id)
{
    tr_listing listing;

    if (!report->details.has[id]) {
        return object;
    }

    json_t *rows = json_array();

    tr_listing_of(report, channel, id, &listing);
    for (size_t i = 0; i < listing.rows; ++i) {
        rows = with_item(rows, row_object(&listing, i));
    }
    return with_key(object, tr_detail_styles[id].key, rows);
}

static json_t *channel_object(const tr_report *report, size_t index)
{
    const tr_channel_analysis *const channel = &report->analysis->channel[index];
    const tr_figure *const summary = report->channel[index].summary;
    const double sti = summary[TR_SUMMARY_STI].value;
    json_t *bands = json_array();

    for (size_t b = 0; b < channel->bands; ++b) {
        bands = with_item(bands, band_figures(&channel->band[b]));
    }

    json_t *object = json_pack("{sososo}", "onset", number(channel->onset_s), "broadband",
                               band_figures(&channel->broadband), "bands", bands);

    object = with_figures(object, tr_summary_styles, summary, TR_SUMMARY_FIGURES);
    object =
        with_key(object, "sti_rating", isnan(sti) ? json_null() : json_string(tr_sti_rating(sti)));
    for (tr_detail_id id = 0; id < TR_DETAIL_DISTORTION; ++id) {
        object = with_detail(object, report, index, id);
    }
    return object;
}

static json_t *with_spreads(json_t *object, const tr_figure_style *styles, const tr_spread *spreads,
                            size_t spread_count)
{
    for (size_t i = 0; i < spread_count; ++i) {
        const tr_spread *const spread = &spreads[i];

        object = with_key(object, styles[i].key,
                          json_pack("{sosososo}", "mean", number(spread->mean), "deviation",
                                    number(spread->deviation), "count", count(spread->count),
                                    "uncertain", count(spread->uncertain)));
    }
    return object;
}

static json_t *band_spreads(const tr_band_survey *band)
{
    return with_spreads(band_object(band->nominal_hz), tr_figure_styles, band->figure, TR_FIGURES);
}

static json_t *survey_object(const tr_survey_report *report)
{
    const tr_survey *const survey = &report->bands;
    json_t *bands = json_array();

    for (size_t b = 0; b < survey->bands; ++b) {
        bands = with_item(bands, band_spreads(&survey->band[b]));
    }
    return with_spreads(json_pack("{sososo}", "positions", count(survey->positions), "broadband",
                                  band_spreads(&survey->broadband), "bands", bands),
                        tr_summary_styles, report->summary, TR_SUMMARY_FIGURES);
}

tr_status tr_json_print(FILE *out, const tr_report *report, const tr_survey_report *survey,
                        tr_error *error)
{
    const tr_analysis *const analysis = report->analysis;
    json_t *channels = json_array();

    for (size_t c = 0; c < analysis->channels; ++c) {
        channels = with_item(channels, channel_object(report, c));
    }

    json_t *object = json_pack("{sososo}", "file", file_name(report->name), "rate",
                               count((size_t)lround(analysis->rate_hz)), "channels", channels);

    if (tr_report_has_iacc(report)) {
        object = with_key(object, "iacc",
                          with_figures(json_object(), tr_iacc_styles, report->iacc, TR_IACC_PARTS));
    }
    object = with_detail(object, report, 0, TR_DETAIL_DISTORTION);
    if (survey) {
        object = with_key(object, "survey", survey_object(survey));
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
