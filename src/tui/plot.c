#include "tui/plot.h"

#include "acoustics/signal/bands.h"
#include "app/control/json.h"
#include "base/maths.h"

#include <string.h>

#define SPECTRUM_STEP_DB 10.0

enum {
    AXIS_COLUMNS = 7, /* "-60 dB" and the line */
    COLUMNS_PER_TICK = 8,
    ROWS_FOR_FINE_TICKS = 14,
    SPECTRUM_STEPS = 4,
    MARKS_PER_DECADE = 3,
    COLUMNS_FOR_FINE_MARKS = 56,
    LEAST_ROWS = 3,
    LEAST_COLUMNS = 16,
    LEGEND_COLUMNS = 22,
};

typedef struct {
    tr_page *page;
    tr_rect area;
    const tr_trace *current;
    const tr_trace *original;
    double left;
    double right;
    double bottom;
    double top;
    bool rooted; /* heights go by the square root, so that a tail shows beside the direct sound */
    int free_x;  /* the first column that the next label below may take */
} chart;

static int dot_y(const chart *axes, double value)
{
    double share = (axes->top - value) / (axes->top - axes->bottom);

    if (axes->rooted) {
        share = 0.5 - copysign(sqrt(fabs(share - 0.5) / 2.0), 0.5 - share);
    }
    return (int)lround(tr_clamp(share, -1.0, 2.0) * (axes->area.height * TR_DOTS_DOWN - 1));
}

static void label_left(const chart *axes, double value, const char *text)
{
    const tr_rect area = axes->area;
    const int y = area.y + dot_y(axes, value) / TR_DOTS_DOWN;
    tr_pen pen = {axes->page, {area.x - AXIS_COLUMNS, y, AXIS_COLUMNS, 1}};

    tr_page_fill(pen.page, pen.area, L' ', TR_STYLE_PLAIN);
    tr_pen_put_right(&pen, TR_STYLE_FAINT, "┤");
    tr_pen_put_right(&pen, TR_STYLE_FAINT, text);
}

/* Leaves out a label that would touch the one before. */
static void label_below(chart *axes, double value, const char *text)
{
    const tr_rect area = axes->area;
    const int width = (int)strlen(text);
    const double share = (value - axes->left) / (axes->right - axes->left);
    const int middle = area.x + (int)floor(share * area.width);
    const int x = tr_clamp_int(middle - width / 2, area.x - 1, area.x + area.width - width);
    tr_pen pen = {axes->page, {x - 1, area.y + area.height, width + 2, 1}};

    if (x >= axes->free_x) {
        tr_pen_put(&pen, TR_STYLE_FAINT, tr_format(" %s ", text).text);
        axes->free_x = x + width + 1;
    }
}

/* The first of `steps`, times a power of ten, that is at least `value`. They end with 10. */
static double round_up(double value, const double *steps)
{
    const double decade = pow(10.0, floor(log10(value)));

    while (*steps < 10.0 && *steps * decade < value) {
        ++steps;
    }
    return *steps * decade;
}

static double round_span(double value)
{
    return round_up(fmax(value, 1e-3), (const double[]){1, 1.5, 2, 3, 4, 5, 6, 8, 10});
}

static void set_time_axis(chart *axes)
{
    axes->right = round_span(fmax(axes->current->to, axes->original->to));

    const double step =
        round_up(axes->right * COLUMNS_PER_TICK / axes->area.width, (const double[]){1, 2, 5, 10});
    const bool brief = axes->right < 0.5;

    for (int i = 0; i * step <= axes->right * 1.001; ++i) {
        const tr_formatted time =
            tr_format(brief ? "%g ms" : "%g s", i * step * (brief ? 1e3 : 1.0));

        label_below(axes, i * step, i > 0 ? time.text : "0");
    }
}

static void set_level_axis(chart *axes, double top_db, double bottom_db, double step_db)
{
    axes->top = top_db;
    axes->bottom = bottom_db;
    for (int i = (int)lround((top_db - bottom_db) / step_db); i >= 0; --i) {
        label_left(axes, top_db - i * step_db,
                   tr_format("%ld dB", lround(top_db - i * step_db)).text);
    }
}

static double greatest(const chart *axes, bool of_either_sign)
{
    double low[2];
    double high[2];

    tr_trace_extremes(axes->current, axes->current->from, axes->current->to, &low[0], &high[0]);
    tr_trace_extremes(axes->original, axes->original->from, axes->original->to, &low[1], &high[1]);
    return fmax(fmax(high[0], high[1]), of_either_sign ? -fmin(low[0], low[1]) : high[0]);
}

/* A faint trace is dotted, which tells it from the other on a terminal without colour. */
static void draw_trace(const chart *axes, const tr_trace *trace, tr_style style, bool as_line)
{
    const int width = axes->area.width * TR_DOTS_ACROSS;
    const double step = (axes->right - axes->left) / width;
    const int stride = as_line && style == TR_STYLE_FAINT ? 2 : 1;
    double before = NAN;

    for (int x = 0; x < width; x += stride) {
        double low;
        double high;

        tr_trace_extremes(trace, axes->left + x * step, axes->left + (x + 1) * step, &low, &high);
        if (!isnan(low) && !as_line) {
            tr_page_dots(axes->page, axes->area, x, dot_y(axes, low), dot_y(axes, high), style);
        } else if (!isnan(low)) {
            const int y = dot_y(axes, (low + high) / 2.0);
            const int last_y = isnan(before) || stride > 1 ? y : dot_y(axes, before);

            tr_page_dots(axes->page, axes->area, x, last_y + (y > last_y) - (y < last_y), y, style);
        }
        before = (low + high) / 2.0;
    }
}

static void set_decay_axes(chart *axes)
{
    set_time_axis(axes);
    set_level_axis(axes, 0.0, TR_DECAY_FLOOR_DB,
                   axes->area.height >= ROWS_FOR_FINE_TICKS ? 10.0 : 20.0);
}

static void set_waveform_axes(chart *axes)
{
    set_time_axis(axes);
    axes->top = greatest(axes, true);
    axes->bottom = -axes->top;
    axes->rooted = true;
    label_left(axes, axes->top / 4.0, "25%");
    label_left(axes, axes->bottom / 4.0, "-25%");
    label_left(axes, 0.0, "0");
    label_left(axes, axes->top, "100%");
    label_left(axes, axes->bottom, "-100%");
}

static void label_frequency(chart *axes, double value, double hz)
{
    label_below(axes, value, (hz < 1e3 ? tr_format("%g", hz) : tr_format("%gk", hz / 1e3)).text);
}

static void set_spectrum_axes(chart *axes)
{
    static const double marks_hz[] = {50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4};
    const double top_db = ceil(greatest(axes, false) / 5.0 + 0.1) * 5.0;
    const bool roomy = axes->area.width >= COLUMNS_FOR_FINE_MARKS;

    axes->left = log10(TR_SPECTRUM_FROM_HZ);
    axes->right = log10(TR_SPECTRUM_TO_HZ);
    label_below(axes, axes->left, "20 Hz");
    for (size_t i = !roomy; i < TR_COUNT(marks_hz); i += roomy ? 1 : MARKS_PER_DECADE) {
        label_frequency(axes, log10(marks_hz[i]), marks_hz[i]);
    }
    set_level_axis(axes, top_db, top_db - SPECTRUM_STEPS * SPECTRUM_STEP_DB, SPECTRUM_STEP_DB);
}

static void draw_bar(const chart *axes, tr_rect cells, float time_s, tr_style style)
{
    const int first = (cells.x - axes->area.x) * TR_DOTS_ACROSS;

    for (int x = 0; !isnan(time_s) && x < cells.width * TR_DOTS_ACROSS; ++x) {
        tr_page_dots(axes->page, axes->area, first + x, dot_y(axes, (double)time_s),
                     axes->area.height * TR_DOTS_DOWN - 1, style);
    }
}

static void draw_band(chart *axes, int band)
{
    const tr_rect area = axes->area;
    const int columns = area.width / TR_OCTAVE_BANDS;
    const float time_s = axes->current->high[band];
    tr_rect slot = {area.x + band * columns, area.y, columns, area.height};
    const int top_row = dot_y(axes, isnan(time_s) ? 0.0 : (double)time_s) / TR_DOTS_DOWN;

    slot = tr_rect_inset(slot, columns / 8, 0);
    tr_cut_left(&slot, columns > 1);
    label_frequency(axes, slot.x - area.x + slot.width / 2.0,
                    tr_band_at(TR_BANDS_OCTAVE, (size_t)band).nominal_hz);

    tr_pen pen = tr_pen_at(axes->page, slot, top_row - !isnan(time_s));
    const tr_formatted time =
        tr_format("%.*f", time_s < 9.995F && pen.area.width > 3 ? 2 : 1, (double)time_s);

    if (axes->original->count > 0) {
        draw_bar(axes, tr_cut_left(&slot, (slot.width + 1) / 3), axes->original->high[band],
                 TR_STYLE_FAINT);
    }
    draw_bar(axes, slot, time_s, TR_STYLE_ACCENT);
    if (tr_pen_fits(&pen, time.text)) {
        tr_cut_right(&pen.area, (slot.width - (int)strlen(time.text)) / 2);
        tr_pen_put_right(&pen, TR_STYLE_PLAIN, isnan(time_s) ? "--" : time.text);
    }
}

static void draw_bands(chart *axes)
{
    const double rows = axes->area.height;

    /* The top row stays free for the figure over the highest bar. */
    axes->top = round_span(greatest(axes, false) * rows / (rows - 1.2));
    axes->right = axes->area.width;
    for (int half = 0; half <= 2; ++half) {
        label_left(axes, axes->top * half / 2.0, tr_format("%g s", axes->top * half / 2.0).text);
    }
    for (int band = 0; band < TR_OCTAVE_BANDS; ++band) {
        draw_band(axes, band);
    }
}

void tr_chart_draw(tr_page *page, tr_rect area, tr_view view, const tr_trace *current,
                   const tr_trace *original)
{
    static void (*const draw_axes[TR_VIEWS])(chart *) = {set_decay_axes, set_waveform_axes,
                                                         set_spectrum_axes, draw_bands};

    tr_cut_bottom(&area, 1);

    tr_rect margin = tr_cut_left(&area, AXIS_COLUMNS);
    chart axes = {page, area, current, .original = original};

    if (area.height < LEAST_ROWS || area.width < LEAST_COLUMNS) {
        return;
    }
    tr_page_fill(page, tr_cut_right(&margin, 1), L'│', TR_STYLE_FAINT);
    draw_axes[view](&axes);
    if (view != TR_VIEW_BANDS) {
        draw_trace(&axes, original, TR_STYLE_FAINT, view != TR_VIEW_WAVEFORM);
        draw_trace(&axes, current, TR_STYLE_ACCENT, view != TR_VIEW_WAVEFORM);
    }
}

static const char *const view_names[TR_VIEWS] = {" Decay ", " Wave ", " Spectrum ", " Bands "};

static float point_at(const json_t *points, size_t index)
{
    const json_t *const point = json_array_get(points, index);

    return json_is_number(point) ? (float)json_number_value(point) : NAN;
}

void tr_plot_take(tr_plot *plot, size_t curve, const json_t *sent)
{
    const json_t *const low = json_object_get(sent, "low");
    tr_trace *const trace = &plot->traces[curve];

    plot->views[curve] = (tr_view)(tr_json_get_count(sent, "view") % TR_VIEWS);
    plot->has_sound = curve == TR_PLOT_NOW ? tr_json_get_flag(sent, "has_sound") : plot->has_sound;
    trace->from = tr_json_get_number(sent, "from");
    trace->to = tr_json_get_number(sent, "to");
    trace->count = trace->to > trace->from ? tr_min_size(json_array_size(low), TR_TRACE_POINTS) : 0;
    for (size_t i = 0; i < trace->count; ++i) {
        trace->low[i] = point_at(low, i);
        trace->high[i] = point_at(json_object_get(sent, "high"), i);
    }
}

static void draw_title(const tr_plot *plot, tr_page *page, tr_rect box, bool has_original)
{
    tr_pen pen = tr_pen_title(page, box);

    tr_page_add_spot(page, tr_pen_put(&pen, TR_STYLE_FOCUS, " v "), TR_SPOT_KEY, 'v');
    for (int view = 0; view < TR_VIEWS; ++view) {
        const tr_style style = view == (int)plot->view ? TR_STYLE_LIT : TR_STYLE_FAINT;

        tr_page_add_spot(page, tr_pen_put(&pen, style, view_names[view]), TR_SPOT_VIEW, view);
    }

    const bool has_room_for_both = pen.area.width >= LEGEND_COLUMNS;

    if (has_original && tr_pen_fits(&pen, " ⠂⠂ original ")) {
        tr_pen_put_right(&pen, TR_STYLE_FAINT, " ⠂⠂ original ");
        tr_pen_put_right(&pen, TR_STYLE_ACCENT, has_room_for_both ? " ⠒⠒ now " : "");
    }
}

void tr_plot_draw(const tr_plot *plot, tr_page *page, tr_rect box)
{
    static const tr_trace none = {0};
    const tr_view view = plot->views[TR_PLOT_NOW];
    const tr_trace *const original =
        plot->views[TR_PLOT_ORIGINAL] == view ? &plot->traces[TR_PLOT_ORIGINAL] : &none;
    const tr_rect inside = tr_page_box(page, box, TR_STYLE_FAINT);

    draw_title(plot, page, box, original->count > 0);
    if (plot->traces[TR_PLOT_NOW].count > 0) {
        tr_chart_draw(page, (tr_rect){box.x + 1, inside.y, inside.width + 1, inside.height + 1},
                      view, &plot->traces[TR_PLOT_NOW], original);
    } else if (plot->has_sound) {
        tr_paragraph_centred(page, inside, TR_STYLE_FAINT,
                             view == TR_VIEW_BANDS ? "this sound has no decay to time"
                                                   : "this sound is silent");
    }
}
