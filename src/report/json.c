#include "report/json.h"

#include "base/printable.h"
#include "report/listing.h"

#include <jansson.h>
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
static json_t *user_text(const char *name)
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

static json_t *row_object(const tr_listing *listing, size_t index)
{
    const tr_row row = tr_listing_row(listing, index);
    json_t *object = band_object(row.nominal_hz);

    if (listing->is_graded) {
        return with_figures(object, listing->column, row.cell, listing->columns);
    }
    for (size_t i = 0; i < listing->columns; ++i) {
        object = with_key(object, listing->column[i].key, number(row.cell[i].value));
    }
    return object;
}

static json_t *row_array(const tr_listing *listing, size_t first, size_t end)
{
    json_t *rows = json_array();

    for (size_t index = first; index < end; ++index) {
        rows = with_item(rows, row_object(listing, index));
    }
    return rows;
}

static json_t *with_detail(json_t *object, const tr_report *report, size_t channel, tr_detail_id id)
{
    if (!report->options.wants[id] && id != TR_DETAIL_ECHOES) {
        return object;
    }

    const tr_listing listing = tr_detail_listing(report, channel, id);

    return with_key(object, tr_detail_styles[id].key, row_array(&listing, 0, listing.rows));
}

static json_t *with_t20_bands(json_t *object, const tr_room_figures *room)
{
    json_t *bands = json_array();

    for (size_t row = 0; row < room->rows; ++row) {
        bands = room->uses_t20[row] ? with_item(bands, count(room->nominal_hz[row])) : bands;
    }
    return with_key(object, "t20_for_t30", bands);
}

/* A difference has no rating. */
static json_t *with_room(json_t *object, const tr_room_figures *room, bool rated)
{
    const tr_listing bands = tr_band_listing(room, NULL);
    const double sti = room->figure[TR_SUMMARY_STI].value;

    object = with_key(object, "broadband", row_object(&bands, 0));
    object = with_key(object, "bands", row_array(&bands, 1, bands.rows));
    object = with_figures(object, tr_summary_styles, room->figure, TR_SINGLE_NUMBERS);
    object = with_key(object, "sti_rating",
                      rated && !isnan(sti) ? json_string(tr_sti_rating(sti)) : json_null());
    return with_t20_bands(object, room);
}

static json_t *channel_object(const tr_report *report, size_t index)
{
    json_t *object = json_pack("{soso}", "channel", count(report->channel[index].number), "onset",
                               number(report->analysis->channel[index].onset_s));

    object = with_room(object, &report->channel[index].figures, true);
    for (tr_detail_id id = 0; id < TR_DETAIL_DISTORTION; ++id) {
        object = with_detail(object, report, index, id);
    }
    return object;
}

static json_t *iacc_object(const tr_report *report)
{
    const tr_listing iacc = tr_iacc_listing(report);

    return with_key(with_key(row_object(&iacc, 0), "bands", row_array(&iacc, 1, TR_IACC_MEAN)),
                    "mid", row_object(&iacc, TR_IACC_MEAN));
}

static json_t *level_array(const double levels_db[TR_STI_OCTAVES])
{
    json_t *levels = json_array();

    for (size_t k = 0; k < TR_STI_OCTAVES; ++k) {
        levels = with_item(levels, number(levels_db[k]));
    }
    return levels;
}

static json_t *file_object(const tr_report *report)
{
    const tr_speech_levels *const levels = &report->options.levels;
    json_t *channels = json_array();

    for (size_t c = 0; c < report->analysis->channels; ++c) {
        channels = with_item(channels, channel_object(report, c));
    }

    json_t *object =
        json_pack("{sososo}", "file", user_text(report->name), "rate",
                  count((size_t)lround(report->analysis->rate_hz)), "channels", channels);

    if (tr_report_has_iacc(report)) {
        object = with_key(object, "iacc", iacc_object(report));
    }
    if (levels->given) {
        object = with_key(object, "speech_db", level_array(levels->speech_db));
        object = with_key(object, "noise_db", level_array(levels->noise_db));
    }
    return with_detail(object, report, 0, TR_DETAIL_DISTORTION);
}

/* Of `figures` figures from number `first` on. */
static json_t *with_spreads(json_t *object, const tr_survey *survey, const tr_figure_style *styles,
                            size_t first, size_t figures)
{
    for (size_t i = first; i < first + figures; ++i) {
        object = with_key(object, styles[i - first].key,
                          json_pack("{sosososo}", "mean", number(survey->mean.figure[i].value),
                                    "deviation", number(survey->deviation.figure[i].value), "count",
                                    count((size_t)survey->count.figure[i].value), "uncertain",
                                    count(survey->uncertain[i])));
    }
    return object;
}

static json_t *survey_object(const tr_survey *survey)
{
    json_t *bands = json_array();

    for (size_t row = 1; row < survey->mean.rows; ++row) {
        bands = with_item(bands, with_spreads(band_object(survey->mean.nominal_hz[row]), survey,
                                              tr_figure_styles, tr_row_start(row), TR_FIGURES));
    }

    json_t *const object = json_pack(
        "{sososo}", "positions", count(survey->positions), "broadband",
        with_spreads(json_object(), survey, tr_figure_styles, tr_row_start(0), TR_FIGURES), "bands",
        bands);

    return with_t20_bands(with_spreads(object, survey, tr_summary_styles, 0, TR_SINGLE_NUMBERS),
                          &survey->mean);
}

static json_t *with_study(json_t *object, const tr_study *study)
{
    if (study->title) {
        object = with_key(object, "title", user_text(study->title));
    }
    if (study->now.files > 1) {
        object = with_key(object, "survey", survey_object(&study->now.survey));
    }
    if (study->before.files == 0) {
        return object;
    }

    json_t *files = json_array();
    json_t *positions = json_array();

    for (size_t i = 0; i < study->before.files; ++i) {
        const tr_report *const report = study->before.reports[i];

        files = with_item(files, user_text(report->name));
        for (size_t c = 0; c < report->analysis->channels; ++c) {
            json_t *const position = json_pack("{soso}", "file", user_text(report->name), "channel",
                                               count(report->channel[c].number));

            positions = with_item(positions, with_detail(position, report, c, TR_DETAIL_ECHOES));
        }
    }

    json_t *const against =
        with_room(json_pack("{so}", "files", files), &study->before.survey.mean, true);

    object = with_key(object, "against", with_key(against, "positions", positions));
    object = with_key(object, "change", with_room(json_object(), &study->change, false));
    return with_key(object, "jnd", with_room(json_object(), &study->jnd, false));
}

tr_status tr_json_print(FILE *out, const tr_study *study, tr_error *error)
{
    for (size_t i = 0; i < study->now.files; ++i) {
        json_t *const file = file_object(study->now.reports[i]);
        json_t *const object = i + 1 == study->now.files ? with_study(file, study) : file;
        char *const line = json_dumps(object, JSON_ENSURE_ASCII | JSON_REAL_PRECISION(DIGITS));

        json_decref(object);
        if (!line) {
            return tr_fail_memory(error);
        }
        fprintf(out, "%s\n", line);
        free(line);
    }
    return TR_OK;
}
