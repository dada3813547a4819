#include "report/listing.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

const tr_detail_style tr_detail_styles[TR_DETAILS] = {
    [TR_DETAIL_ECHOES] = {"echoes", "Echoes", "No echo stands out of the decay",
                          .column = {{"delay_ms", "Delay", "ms", 1.0, 0, false},
                                     {"level_db", "Level", "dB", 1.0, 1, false},
                                     {"path_m", "Detour", "m", 1.0, 1, false},
                                     {"prominence_db", "Prominence", "dB", 1.0, 1, false}}},
    [TR_DETAIL_DECAYS] = {"decays", "Decay curves", "No band has a decay",
                          .column = {{"time", "Time", "ms", 1e3, 0, false},
                                     {"broadband", "All", "dB", 1.0, 1, false}}},
    [TR_DETAIL_MODES] = {"modes", "Room modes", "No resonance stands out below 300 Hz",
                         .column = {{"hz", "Mode", "Hz", 1.0, 1, false},
                                    {"t60", "T60", "s", 1.0, 2, false},
                                    {"level_db", "Level", "dB", 1.0, 1, false},
                                    {"prominence_db", "Prominence", "dB", 1.0, 1, false}},
                         .is_graded = true, .after_grades = 1},
    [TR_DETAIL_REFLECTIONS] = {"reflections", "Early reflections",
                               "No reflection stands out in the first 20 ms",
                               .column = {{"delay", "Delay", "ms", 1000.0, 2, false},
                                          {"level_db", "Level", "dB", 1.0, 1, false},
                                          {"path_m", "Detour", "m", 1.0, 2, false}},
                               .is_graded = true},
    [TR_DETAIL_DISTORTION] = {"distortion", "Harmonic distortion",
                              "The file has no record of it; measure and deconvolve write one",
                              .column = {{"hz", "Tone", "Hz", 1.0, 0, false},
                                         {"total", "THD", "%", 100.0, 3, false},
                                         {"second", "2nd", "%", 100.0, 3, false},
                                         {"third", "3rd", "%", 100.0, 3, false},
                                         {"noise", "Noise", "%", 100.0, 3, false}}},
};

static tr_listing labelled(tr_listing listing, const tr_figure_style *columns, size_t count)
{
    memcpy(listing.column, columns, count * sizeof(tr_figure_style));
    listing.columns = count;
    listing.is_labelled = listing.is_graded = true;
    return listing;
}

static void fill_row(const tr_listing *listing, const char *label, const tr_figure *cells,
                     tr_row *row)
{
    snprintf(row->label, sizeof row->label, "%s", label);
    memcpy(row->cell, cells, listing->columns * sizeof(tr_figure));
}

static void read_band(const tr_listing *listing, size_t index, tr_row *row)
{
    const tr_room_figures *const room = listing->source;
    char name[TR_FIGURE_TEXT_SIZE];

    row->nominal_hz = room->nominal_hz[index];
    row->jnd = listing->jnd ? &listing->jnd->figure[tr_row_start(index)] : NULL;
    fill_row(listing, tr_band_text(row->nominal_hz, name), &room->figure[tr_row_start(index)], row);
}

tr_listing tr_band_listing(const tr_room_figures *room, const tr_room_figures *jnd)
{
    return labelled((tr_listing){.rows = room->rows, .source = room, .jnd = jnd, .read = read_band},
                    tr_figure_styles, TR_FIGURES);
}

static void read_iacc(const tr_listing *listing, size_t index, tr_row *row)
{
    const tr_iacc *const iacc = listing->source;
    char name[TR_FIGURE_TEXT_SIZE];

    row->is_result = index == TR_IACC_MEAN;
    row->nominal_hz = index && !row->is_result ? tr_band_at(TR_BANDS_OCTAVE, index).nominal_hz : 0;
    fill_row(listing, row->is_result ? "0.5-2 kHz" : tr_band_text(row->nominal_hz, name),
             iacc->row[index], row);
}

tr_listing tr_iacc_listing(const tr_report *report)
{
    return labelled(
        (tr_listing){.rows = TR_IACC_MEAN + 1, .source = &report->iacc, .read = read_iacc},
        tr_iacc_styles, TR_IACC_PARTS);
}

const char *tr_short_name(const tr_room_state *state, const tr_report *report)
{
    size_t shared = 0;

    for (size_t at = 0; report->name[at]; ++at) {
        for (size_t i = 0; i < state->files; ++i) {
            if (state->reports[i]->name[at] != report->name[at]) {
                return report->name + shared;
            }
        }
        shared = report->name[at] == '/' ? at + 1 : shared;
    }
    return report->name + shared;
}

tr_formatted tr_position_name(const tr_room_state *state, const tr_report *report, size_t channel)
{
    return tr_format(report->analysis->channels > 1 ? "%s, ch. %zu" : "%s",
                     tr_short_name(state, report), report->channel[channel].number);
}

static void read_position(const tr_listing *listing, size_t index, tr_row *row)
{
    const tr_room_state *const state = listing->source;
    const tr_report *const *report = state->reports;

    row->is_result = index >= state->survey.positions;
    if (index == state->survey.positions) {
        fill_row(listing, "Mean", state->survey.mean.figure, row);
    } else if (row->is_result) {
        fill_row(listing, "Standard deviation", state->survey.deviation.figure, row);
    } else {
        for (; index >= (*report)->analysis->channels; ++report) {
            index -= (*report)->analysis->channels;
        }
        fill_row(listing, tr_position_name(state, *report, index).text,
                 (*report)->channel[index].figures.figure, row);
    }
}

tr_listing tr_position_listing(const tr_room_state *state)
{
    const size_t rows = state->survey.positions + (state->survey.positions > 1 ? 2 : 0);

    return labelled(
        (tr_listing){.rows = rows, .names_files = true, .source = state, .read = read_position},
        tr_summary_styles, TR_SUMMARY_FIGURES);
}

static void read_change(const tr_listing *listing, size_t index, tr_row *row)
{
    const tr_study *const study = listing->source;
    const char *const labels[] = {study->before.name, study->now.name, "Change", "JND"};
    const tr_room_figures *const rooms[] = {&study->before.survey.mean, &study->now.survey.mean,
                                            &study->change, &study->jnd};

    row->is_result = rooms[index] == &study->change;
    row->jnd = row->is_result ? study->jnd.figure : NULL;
    fill_row(listing, labels[index], rooms[index]->figure, row);
}

tr_listing tr_change_listing(const tr_study *study)
{
    return labelled((tr_listing){.rows = 4, .source = study, .read = read_change},
                    tr_summary_styles, TR_SUMMARY_FIGURES);
}

static void read_detail(const tr_listing *listing, size_t index, tr_row *row)
{
    const tr_channel_report *const channel = listing->source;
    tr_figure *const cell = row->cell;

    switch (listing->detail) {
    case TR_DETAIL_ECHOES:
        cell[0].value = 1e3 * channel->echoes.echo[index].delay_s;
        cell[1].value = channel->echoes.echo[index].level_db;
        cell[2].value = TR_SOUND_M_PER_S * channel->echoes.echo[index].delay_s;
        cell[3].value = channel->echoes.echo[index].prominence_db;
        break;
    case TR_DETAIL_DECAYS:
        cell[0].value = (double)index * channel->decays->step_s;
        for (size_t curve = 0; curve < channel->decays->curves; ++curve) {
            cell[1 + curve].value = channel->decays->level_db[curve][index];
        }
        break;
    case TR_DETAIL_MODES:
        cell[0].value = channel->modes->mode[index].hz;
        cell[1] = channel->modes->mode[index].t60;
        cell[2].value = channel->modes->mode[index].level_db;
        cell[3].value = channel->modes->mode[index].prominence_db;
        break;
    default:
        cell[0].value = channel->early->reflection[index].delay_s;
        cell[1] = channel->early->reflection[index].level;
        cell[2].value = channel->early->reflection[index].path_m;
    }
}

static void read_distortion(const tr_listing *listing, size_t index, tr_row *row)
{
    const tr_distortion_point *const point = (const tr_distortion_point *)listing->source + index;

    row->cell[0].value = point->hz;
    row->cell[1].value = tr_db_to_gain(point->total_db);
    row->cell[2].value = tr_db_to_gain(point->second_db);
    row->cell[3].value = tr_db_to_gain(point->third_db);
    row->cell[4].value = tr_db_to_gain(point->noise_db);
}

static void add_band_columns(tr_listing *listing, const tr_room_figures *room)
{
    for (size_t row = 1; row < room->rows; ++row) {
        tr_figure_style *const column = &listing->column[listing->columns++];
        char name[TR_FIGURE_TEXT_SIZE];

        *column = (tr_figure_style){.unit = "dB", .scale = 1.0, .decimals = 1};
        tr_append(column->key, TR_COLUMN_NAME_SIZE, "%u", room->nominal_hz[row]);
        tr_append(column->title, TR_COLUMN_NAME_SIZE, "%s",
                  tr_band_text(room->nominal_hz[row], name));
    }
}

tr_listing tr_detail_listing(const tr_report *report, size_t channel, tr_detail_id id)
{
    const tr_channel_report *const own = &report->channel[channel];
    const tr_detail_style *const style = &tr_detail_styles[id];
    tr_listing listing = {
        .is_graded = style->is_graded, .source = own, .detail = id, .read = read_detail};

    for (size_t i = 0; i < TR_DETAIL_COLUMNS && *style->column[i].key; ++i) {
        listing.column[listing.columns++] = style->column[i];
    }
    if (id == TR_DETAIL_DECAYS) {
        listing.rows = own->decays->points;
        listing.column[0].decimals = own->decays->step_s < 1e-3;
        add_band_columns(&listing, &own->figures);
    } else if (id == TR_DETAIL_DISTORTION) {
        listing.rows = report->distortion.count;
        listing.source = report->distortion.point;
        listing.read = read_distortion;
    } else if (id == TR_DETAIL_ECHOES) {
        listing.rows = own->echoes.count;
    } else {
        listing.rows = id == TR_DETAIL_MODES ? own->modes->count : own->early->count;
    }
    return listing;
}

tr_row tr_listing_row(const tr_listing *listing, size_t index)
{
    tr_row row = {0};

    listing->read(listing, index, &row);
    if (!listing->is_labelled) {
        tr_styled_text(&listing->column[0], row.cell[0].value, row.label);
        tr_append(row.label, sizeof row.label, " %s", listing->column[0].unit);
    }
    return row;
}

const char *tr_cell_text(const tr_listing *listing, const tr_row *row, size_t column,
                         char text[TR_FIGURE_TEXT_SIZE])
{
    const tr_figure *const cell = &row->cell[column];
    const bool is_uncertain = cell->grade == TR_GRADE_UNCERTAIN;
    tr_figure_style style = listing->column[column];
    char number[TR_FIGURE_TEXT_SIZE];

    /* A change is as fine as its JND needs, however small it is itself. */
    if (row->jnd && style.is_decay_time) {
        style.is_decay_time = row->jnd[column].value < pow(10.0, -style.decimals);
    }
    tr_styled_text(&style, cell->value, number);
    snprintf(text, TR_FIGURE_TEXT_SIZE, "%s%.30s",
             row->jnd && cell->value > 0.0 && strpbrk(number, "123456789") ? "+" : "", number);
    if (row->jnd && fabs(cell->value) >= row->jnd[column].value) {
        return is_uncertain ? "*?" : "*";
    }
    return is_uncertain ? "?" : "";
}

/* Fails if a row before `first` has the remark. Neighbouring bands are named as a range. */
static bool name_rows(const tr_listing *listing, size_t first, size_t column, const char *remark,
                      char text[TR_LISTING_REMARK_SIZE])
{
    size_t first_end = 0; /* where the name of the run's first band ends; 0 outside a run */

    *text = '\0';
    for (size_t index = 0; index < listing->rows; ++index) {
        const tr_row row = tr_listing_row(listing, index);
        char own[TR_REMARK_SIZE];

        if (!tr_remark(listing->column, row.cell, listing->columns, column, own) ||
            strcmp(own, remark) != 0) {
            first_end = 0;
        } else if (index < first) {
            return false;
        } else if (first_end > 0 && row.nominal_hz) {
            text[first_end] = '\0';
            tr_append(text, TR_LISTING_REMARK_SIZE, " to %s", row.label);
        } else {
            tr_append(text, TR_LISTING_REMARK_SIZE, "%s%s", *text ? ", " : "", row.label);
            first_end = row.nominal_hz ? strlen(text) : 0;
        }
    }
    tr_append(text, TR_LISTING_REMARK_SIZE, ", %s", remark);
    return true;
}

bool tr_next_remark(const tr_listing *listing, size_t *cursor, char text[TR_LISTING_REMARK_SIZE])
{
    while (listing->is_graded && *cursor < listing->rows * listing->columns) {
        const size_t index = *cursor / listing->columns;
        const size_t column = (*cursor)++ % listing->columns;
        const tr_row row = tr_listing_row(listing, index);
        char remark[TR_REMARK_SIZE];

        if (tr_remark(listing->column, row.cell, listing->columns, column, remark) &&
            name_rows(listing, index, column, remark, text)) {
            return true;
        }
    }
    return false;
}
