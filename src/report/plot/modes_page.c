#include "report/plot/panels.h"

#include "acoustics/signal/stft.h"
#include "base/maths.h"

enum {
    SLICES_PER_LABEL = 10,
    PADDING = 16, /* so that the nearest bin is near enough */
};

static const double SHORTEST_WINDOW_S = 0.4;
static const double RANGE_DB = 45.0;
static const double SHORTEST_SPAN_S = 0.2;
static const double LONGEST_SPAN_S = 6.0;
static const double SPAN_STEP_S = 0.2;
static const double WATERFALL_SHARE = 0.66; /* of the page's height */

/* In points: how far the first slice lies behind the last. */
static const double DEPTH_X = 60.0;
static const double DEPTH_Y = 130.0;

static const tr_axis FREQUENCY = {TR_AXIS_HERTZ, TR_LOWEST_MODE_HZ, TR_HIGHEST_MODE_HZ,
                                  "Frequency"};
static const tr_type TIME_TYPE = {.size = 7.5, .colour = TR_INK, .anchor = 1.0};
static const tr_plot_pen EDGE = {.colour = TR_FAINT_INK, .width = 0.6};
static const tr_plot_pen GRID = {.colour = TR_GRID, .width = 0.5};

/* The window is fully open at the slice's time, and closes no later than the response ends. */
static tr_status add_slice(const tr_audio *bass, size_t slice, tr_waterfall *waterfall,
                           tr_error *error)
{
    const size_t start =
        tr_frames(waterfall->span_s * (double)slice / (TR_WATERFALL_SLICES - 1), bass->rate_hz);
    const size_t wanted = tr_frames(waterfall->window_s, bass->rate_hz);
    const size_t open =
        tr_min_size(wanted, bass->frames - tr_min_size(start + TR_BASS_LEAD, bass->frames));
    const tr_window window = {
        .frames = TR_BASS_LEAD + open, .rise = TR_BASS_LEAD, .fall = open / 2};
    tr_stft stft;

    TR_TRY(tr_stft_open(&stft, window, tr_fft_fast_size(PADDING * wanted), error));
    tr_stft_transform(&stft, bass->samples[0], open > 1 ? bass->frames : 0, (ptrdiff_t)start);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        const long bin = lround(waterfall->hz[i] * (double)stft.fft->size / bass->rate_hz);

        waterfall->level_db[slice][i] = tr_power_to_db(tr_bin_power(stft.fft->spectrum[bin]));
        waterfall->top_db = fmax(waterfall->top_db, waterfall->level_db[slice][i]);
    }
    tr_stft_close(&stft);
    return TR_OK;
}

tr_status tr_waterfall_measure(const tr_audio *audio, size_t channel, double span_s,
                               tr_waterfall *waterfall, tr_error *error)
{
    const double ratio = (double)TR_HIGHEST_MODE_HZ / TR_LOWEST_MODE_HZ;
    tr_excerpt excerpt;
    tr_audio *bass = NULL;

    waterfall->top_db = -HUGE_VAL;
    waterfall->span_s = span_s;
    waterfall->window_s = fmax(span_s, SHORTEST_WINDOW_S);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        waterfall->hz[i] = TR_LOWEST_MODE_HZ * pow(ratio, (double)i / (TR_WATERFALL_POINTS - 1));
    }
    TR_TRY(tr_excerpt_open(&excerpt, audio, channel, error));

    tr_status status = tr_bass_of(&excerpt, &bass, error);

    for (size_t slice = 0; status == TR_OK && slice < TR_WATERFALL_SLICES; ++slice) {
        status = add_slice(bass, slice, waterfall, error);
    }
    tr_audio_free(bass);
    tr_excerpt_close(&excerpt);
    return status;
}

/* Long enough for the slowest band or mode to fall through the range. */
static double span_of(const tr_channel_analysis *figures, const tr_room_modes *modes)
{
    double longest_s = 0.0;

    for (size_t b = 0; figures->band[b].nominal_hz < TR_HIGHEST_MODE_HZ; ++b) {
        longest_s = fmax(longest_s, tr_reverberation_time(&figures->band[b])->value);
    }
    for (size_t i = 0; i < modes->count; ++i) {
        longest_s = fmax(longest_s, modes->mode[i].t60.value);
    }
    return tr_clamp(SPAN_STEP_S * ceil(longest_s * RANGE_DB / 60.0 / SPAN_STEP_S), SHORTEST_SPAN_S,
                    LONGEST_SPAN_S);
}

/* The plane of one slice. Time runs towards the reader. */
static tr_chart plane_at(const tr_chart *front, size_t slice)
{
    const double depth = 1.0 - (double)slice / (TR_WATERFALL_SLICES - 1);
    tr_chart plane = *front;

    plane.area.x -= depth * DEPTH_X;
    plane.area.y -= depth * DEPTH_Y;
    return plane;
}

/* Each slice hides those behind it. Where it is under the range, nothing is drawn. */
static void draw_slice(const tr_chart *plane, const tr_waterfall *waterfall, size_t slice,
                       uint32_t colour)
{
    const double *const level_db = waterfall->level_db[slice];
    const double floor_y = plane->area.y + plane->area.height;
    const double lateness = (double)slice / (TR_WATERFALL_SLICES - 1);
    const tr_plot_pen fills[] = {{.colour = TR_PAPER},
                                 {.colour = colour, .transparency = 0.92 - 0.4 * lateness}};

    cairo_move_to(plane->cr, plane->area.x, floor_y);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        cairo_line_to(plane->cr, tr_chart_x(plane, waterfall->hz[i]),
                      fmin(tr_chart_y(plane, level_db[i]), floor_y));
    }
    cairo_line_to(plane->cr, plane->area.x + plane->area.width, floor_y);
    for (size_t i = 0; i < TR_COUNT(fills); ++i) {
        tr_canvas_use(plane->cr, fills[i]);
        cairo_fill_preserve(plane->cr);
    }
    cairo_new_path(plane->cr);
    tr_chart_curve(plane, (tr_plot_pen){.colour = colour, .width = slice == 0 ? 1.2 : 0.5},
                   waterfall->hz, level_db, TR_WATERFALL_POINTS);
}

/* The back wall with the levels, and the floor with the frequencies and times. */
static void draw_box(const tr_chart *front, double span_s)
{
    static const double guides_hz[] = {20, 30, 40, 50, 60, 70, 80, 90, 100, 200, 300};
    const double front_y = front->area.y + front->area.height;
    tr_chart back = plane_at(front, 0);

    back.x.label = NULL;
    back.label_y = back.area.y + 0.5 * back.area.height;
    tr_chart_grid(&back);
    tr_chart_frame(&back);
    for (size_t i = 0; i < TR_COUNT(guides_hz); ++i) {
        const double x = tr_chart_x(front, guides_hz[i]);

        tr_canvas_line(front->cr, i == 0 || i + 1 == TR_COUNT(guides_hz) ? EDGE : GRID, x, front_y,
                       x - DEPTH_X, front_y - DEPTH_Y);
    }
    for (size_t slice = 0; slice < TR_WATERFALL_SLICES; slice += SLICES_PER_LABEL) {
        const tr_box area = plane_at(front, slice).area;
        const double y = area.y + area.height;

        tr_canvas_line(front->cr, slice + 1 == TR_WATERFALL_SLICES ? EDGE : GRID, area.x, y,
                       area.x + area.width, y);
        tr_canvas_text(front->cr, TIME_TYPE, area.x - TIME_TYPE.size, y + 0.8 * TIME_TYPE.size,
                       tr_format("%g s", span_s * (double)slice / (TR_WATERFALL_SLICES - 1)).text);
    }
    tr_chart_bottom_axis(front);
}

static void draw_waterfall(cairo_t *cr, tr_box cell, const tr_waterfall *waterfall, uint32_t colour)
{
    const double top_db = waterfall->top_db;
    tr_chart front =
        tr_chart_titled(cr, cell, "Waterfall", FREQUENCY,
                        (tr_axis){TR_AXIS_LINEAR, top_db - RANGE_DB, top_db + 2.0, "Gain (dB)"});

    tr_chart_key(
        &front, (tr_plot_pen){0},
        tr_format("The spectrum of the next %g s, from each time on", waterfall->window_s).text);
    front.area.y += DEPTH_Y;
    front.area.height -= DEPTH_Y;
    front.area.x += DEPTH_X;
    front.area.width -= DEPTH_X;
    draw_box(&front, waterfall->span_s);
    for (size_t slice = 0; slice < TR_WATERFALL_SLICES; ++slice) {
        const tr_chart plane = plane_at(&front, slice);

        draw_slice(&plane, waterfall, slice, colour);
    }
}

/* Of modes too close for a label each, the longest has one. */
static bool label_fits(const tr_chart *chart, const tr_room_modes *modes, size_t index)
{
    const tr_room_mode *const own = &modes->mode[index];

    for (size_t i = 0; i < modes->count; ++i) {
        if (modes->mode[i].t60.value > own->t60.value &&
            fabs(tr_chart_x(chart, modes->mode[i].hz) - tr_chart_x(chart, own->hz)) <
                TIME_TYPE.size) {
            return false;
        }
    }
    return true;
}

static void draw_times(cairo_t *cr, tr_box cell, const tr_detail_page *page)
{
    const tr_room_modes *const modes = page->report->channel[page->channel].modes;
    tr_axis time = {TR_AXIS_SECONDS, 0.0, SHORTEST_SPAN_S, "T60"};
    tr_plot_pen pen = {.colour = page->colour, .marker = TR_MARKER_CIRCLE};

    for (size_t i = 0; i < modes->count; ++i) {
        time.high = fmax(time.high, 1.5 * modes->mode[i].t60.value);
    }

    /* It lines up with the front of the waterfall. */
    cell.x += DEPTH_X;
    cell.width -= DEPTH_X;

    tr_chart chart = tr_chart_titled(cr, cell, "Decay time of each mode", FREQUENCY, time);

    tr_draw_detail_key(&chart, page, pen, "Mode, with its frequency");
    tr_chart_grid(&chart);
    for (size_t i = 0; i < modes->count; ++i) {
        const tr_room_mode *const mode = &modes->mode[i];

        pen.hollow = mode->t60.grade != TR_GRADE_GOOD;
        tr_chart_segment(&chart, (tr_plot_pen){.colour = page->colour, .width = 0.9}, mode->hz, 0.0,
                         mode->hz, mode->t60.value);
        tr_chart_mark(&chart, pen, mode->hz, mode->t60.value,
                      label_fits(&chart, modes, i) ? tr_format("%.1f", mode->hz).text : "");
    }
    tr_chart_frame(&chart);
}

tr_status tr_draw_modes(cairo_t *cr, tr_box area, const tr_detail_page *page, tr_error *error)
{
    const double span_s = span_of(&page->report->analysis->channel[page->channel],
                                  page->report->channel[page->channel].modes);
    const double split = WATERFALL_SHARE * area.height;
    tr_waterfall waterfall;

    TR_TRY(tr_waterfall_measure(page->report->audio, page->channel, span_s, &waterfall, error));
    draw_waterfall(cr, (tr_box){area.x, area.y, area.width, split}, &waterfall, page->colour);
    draw_times(cr, (tr_box){area.x, area.y + split, area.width, area.height - split}, page);
    return TR_OK;
}
