#include "report/listing.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

const tr_detail_style tr_detail_styles[TR_DETAILS] = {
    [TR_DETAIL_DECAYS] = {"decays", "Decay curves", "No band has a decay"},
    [TR_DETAIL_MODES] = {"modes", "Room modes", "No single mode stands out below 300 Hz"},
    [TR_DETAIL_REFLECTIONS] = {"reflections", "Early reflections",
                               "No reflection stands out in the first 20 ms"},
    [TR_DETAIL_DISTORTION] = {"distortion", "Harmonic distortion",
                              "The file has no record of it; measure and deconvolve write one"},
};

static const tr_figure_style MODE_COLUMNS[] = {
    {"hz", "Mode", "Hz", 1.0, 1},
    {"t60", "T60", "s", 1.0, 2},
    {"level_db", "Level", "dB", 1.0, 1},
};

static const tr_figure_style REFLECTION_COLUMNS[] = {
    {"delay", "Delay", "ms", 1000.0, 2},
    {"level_db", "Level", "dB", 1.0, 1},
    {"path_m", "Detour", "m", 1.0, 2},
};

static const tr_figure_style DISTORTION_COLUMNS[] = {
    {"hz", "Tone", "Hz", 1.0, 0},      {"total", "THD", "%", 100.0, 3},
    {"second", "2nd", "%", 100.0, 3},  {"third", "3rd", "%", 100.0, 3},
    {"noise", "Noise", "%", 100.0, 3},
};

static void name_curves(tr_listing *listing, double step_s)
{
    const tr_channel_analysis *const figures =
        &listing->report->analysis->channel[listing->channel];

    listing->columns = 2 + figures->bands;
    listing->column[0] = (tr_figure_style){"time", "Time", "ms", 1000.0, step_s < 1e-3};
    listing->column[1] = (tr_figure_style){"broadband", "All", "dB", 1.0, 1};
    for (size_t b = 0; b < figures->bands; ++b) {
        char *const key = listing->names[b][0];
        char *const title = listing->names[b][1];

        snprintf(key, TR_FIGURE_TEXT_SIZE, "%u", figures->band[b].nominal_hz);
        tr_band_text(figures->band[b].nominal_hz, title);
        listing->column[2 + b] = (tr_figure_style){key, title, "dB", 1.0, 1};
    }
}

static void set_columns(tr_listing *listing, const tr_figure_style *columns, size_t count,
                        size_t graded)
{
    memcpy(listing->column, columns, count * sizeof(tr_figure_style));
    listing->columns = count;
    listing->graded = graded;
}

void tr_listing_of(const tr_report *report, size_t channel, tr_detail_id id, tr_listing *listing)
{
    const tr_channel_report *const details = &report->channel[channel];

    *listing = (tr_listing){.report = report, .channel = channel, .id = id};
    switch (id) {
    case TR_DETAIL_DECAYS:
        listing->rows = details->decays->points;
        name_curves(listing, details->decays->step_s);
        break;
    case TR_DETAIL_MODES:
        listing->rows = details->modes->count;
        set_columns(listing, MODE_COLUMNS, TR_COUNT(MODE_COLUMNS), 1);
        break;
    case TR_DETAIL_REFLECTIONS:
        listing->rows = details->early->count;
        set_columns(listing, REFLECTION_COLUMNS, TR_COUNT(REFLECTION_COLUMNS), 1);
        break;
    case TR_DETAIL_DISTORTION:
        listing->rows = report->distortion.count;
        set_columns(listing, DISTORTION_COLUMNS, TR_COUNT(DISTORTION_COLUMNS), 0);
        break;
    }
}

static const char *doubt_of(const tr_figure *figure)
{
    return figure->grade == TR_GRADE_GOOD ? NULL : figure->reason;
}

tr_listing_row tr_listing_row_at(const tr_listing *listing, size_t index)
{
    const tr_channel_report *const details = &listing->report->channel[listing->channel];

    if (listing->id == TR_DETAIL_MODES) {
        const tr_room_mode *const mode = &details->modes->mode[index];

        return (tr_listing_row){{mode->hz, mode->t60.value, mode->level_db}, doubt_of(&mode->t60)};
    }
    if (listing->id == TR_DETAIL_REFLECTIONS) {
        const tr_reflection *const echo = &details->early->reflection[index];

        return (tr_listing_row){{echo->delay_s, echo->level.value, echo->path_m},
                                doubt_of(&echo->level)};
    }
    if (listing->id == TR_DETAIL_DISTORTION) {
        const tr_distortion_point *const point = &listing->report->distortion.point[index];

        return (tr_listing_row){
            .value = {point->hz, tr_db_to_gain(point->total_db), tr_db_to_gain(point->second_db),
                      tr_db_to_gain(point->third_db), tr_db_to_gain(point->noise_db)}};
    }

    tr_listing_row row = {.value = {(double)index * details->decays->step_s}};

    for (size_t curve = 0; curve < details->decays->curves; ++curve) {
        row.value[1 + curve] = details->decays->level_db[curve][index];
    }
    return row;
}
