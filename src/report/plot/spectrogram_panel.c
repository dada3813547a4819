#include "base/maths.h"
#include "report/plot/panels.h"
#include "report/plot/spectrogram.h"

#include <float.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_STRIPS = 2,
    RANGE_DB = 80,
    SCALE_STEP_DB = 20,
    PRIMARIES = 3,
};

static const double WINDOWS_IN_VIEW = 32.0;
static const double SHORTEST_WINDOW_S = 0.005;
static const double LONGEST_WINDOW_S = 0.2;

/* In points. */
static const double SCALE_WIDTH = 120.0;
static const double SCALE_HEIGHT = 5.0;
static const double SCALE_RISE = 11.0;
static const double SCALE_INSET = 7.0;

/* From quiet to loud, with lightness falling all the way: it reads in grey, and saves ink. */
static const uint32_t SHADES[] = {0xffffff, 0xfdf0c2, 0xfbc477, 0xf08a55,
                                  0xd0505f, 0x93307a, 0x4c1d72, 0x120b2e};

static uint32_t shade_of(double share)
{
    const size_t last = TR_COUNT(SHADES) - 1;
    const double place = tr_clamp(share, 0.0, 1.0) * (double)last;
    const size_t below = tr_min_size((size_t)place, last - 1);
    uint32_t colour = 0;

    for (unsigned shift = 0; shift < PRIMARIES * CHAR_BIT; shift += CHAR_BIT) {
        const double from = SHADES[below] >> shift & UINT8_MAX;
        const double to = SHADES[below + 1] >> shift & UINT8_MAX;

        colour |= (uint32_t)lround(from + (place - (double)below) * (to - from)) << shift;
    }
    return colour;
}

/* Stretches `columns` by `rows` colours, top row first, over the area. */
static void paint(cairo_t *cr, tr_box area, const uint32_t *colours, int columns, int rows)
{
    cairo_surface_t *const image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows);
    unsigned char *const pixels = cairo_image_surface_get_data(image);

    for (int row = 0; pixels && row < rows; ++row) {
        memcpy(pixels + (ptrdiff_t)row * cairo_image_surface_get_stride(image),
               colours + (ptrdiff_t)row * columns, (size_t)columns * sizeof(uint32_t));
    }
    cairo_surface_mark_dirty(image);

    cairo_save(cr);
    cairo_translate(cr, area.x, area.y);
    cairo_scale(cr, area.width / columns, area.height / rows);
    cairo_set_source_surface(cr, image, 0.0, 0.0);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_rectangle(cr, 0.0, 0.0, columns, rows);
    cairo_fill(cr);
    cairo_restore(cr);
    cairo_surface_destroy(image);
}

static void draw_scale(const tr_chart *chart)
{
    const tr_type type = {.size = 6.5, .colour = TR_FAINT_INK, .anchor = 0.5};
    const tr_box bar = {chart->area.x + chart->area.width - SCALE_WIDTH - SCALE_INSET,
                        chart->area.y - SCALE_RISE, SCALE_WIDTH, SCALE_HEIGHT};
    uint32_t colours[RANGE_DB + 1];

    for (int i = 0; i <= RANGE_DB; ++i) {
        colours[i] = shade_of((double)i / RANGE_DB);
    }
    paint(chart->cr, bar, colours, RANGE_DB + 1, 1);
    tr_canvas_use(chart->cr, (tr_plot_pen){.colour = TR_FAINT_INK, .width = 0.4});
    cairo_rectangle(chart->cr, bar.x, bar.y, bar.width, bar.height);
    cairo_stroke(chart->cr);

    for (int down_db = 0; down_db <= RANGE_DB; down_db += SCALE_STEP_DB) {
        char text[TR_CAPTION_SIZE];

        snprintf(text, sizeof text, "%s%d%s", down_db ? "−" : "", down_db, down_db ? "" : " dB");
        tr_canvas_text(chart->cr, type, bar.x + bar.width * (1.0 - (double)down_db / RANGE_DB),
                       bar.y - 0.8 * type.size, text);
    }
}

typedef struct {
    size_t count;
    double window_s;
    tr_axis frequency;
    double peak[MAX_STRIPS];
    tr_spectrogram grid[MAX_STRIPS];
    uint32_t colours[TR_SPECTROGRAM_ROWS][TR_SPECTROGRAM_COLUMNS];
} strips;

static double peak_of(const tr_spectrogram *grid)
{
    double peak = DBL_MIN;

    for (size_t row = 0; row < TR_SPECTROGRAM_ROWS; ++row) {
        for (size_t column = 0; column < TR_SPECTROGRAM_COLUMNS; ++column) {
            peak = fmax(peak, grid->power[row][column]);
        }
    }
    return peak;
}

static tr_status measure(const tr_plot_page *page, strips *all, tr_error *error)
{
    all->count = page->kind == TR_TRACES_CHANNELS ? 1 : MAX_STRIPS;
    all->window_s =
        tr_clamp(page->time.high / WINDOWS_IN_VIEW, SHORTEST_WINDOW_S, LONGEST_WINDOW_S);

    /* A window cannot show a tone whose period is longer than itself. */
    all->frequency = page->frequency;
    all->frequency.low = fmax(page->frequency.low, 1.0 / all->window_s);

    for (size_t i = 0; i < all->count; ++i) {
        const tr_plot_trace *const trace = &page->trace[i];
        const double onset_s = (double)trace->curve->onset / trace->audio->rate_hz;
        const tr_spectrogram_view view = {onset_s + page->time.low, onset_s + page->time.high,
                                          all->frequency.low, all->frequency.high, all->window_s};

        TR_TRY(tr_spectrogram_measure(trace->audio, view, &all->grid[i], error));
        all->peak[i] = peak_of(&all->grid[i]);
    }
    if (page->kind == TR_TRACES_PAIR) {
        all->peak[0] = fmax(all->peak[0], all->peak[1]);
        all->peak[1] = all->peak[0];
    }
    return TR_OK;
}

static void draw_strip(tr_chart strip, const tr_plot_page *page, strips *all, size_t index)
{
    for (size_t row = 0; row < TR_SPECTROGRAM_ROWS; ++row) {
        for (size_t column = 0; column < TR_SPECTROGRAM_COLUMNS; ++column) {
            const double level_db =
                tr_power_to_db(all->grid[index].power[row][column] / all->peak[index]);

            all->colours[TR_SPECTROGRAM_ROWS - 1 - row][column] =
                shade_of(1.0 + level_db / RANGE_DB);
        }
    }

    paint(strip.cr, strip.area, &all->colours[0][0], TR_SPECTROGRAM_COLUMNS, TR_SPECTROGRAM_ROWS);
    tr_chart_frame(&strip);

    if (all->count > 1) {
        tr_chart_name(&strip, page->trace[index].colour, page->trace[index].name);
    }
}

tr_status tr_draw_spectrogram(cairo_t *cr, tr_box cell, const tr_plot_page *page, tr_error *error)
{
    strips *const all = calloc(1, sizeof(strips));
    const tr_status status = all ? measure(page, all, error) : tr_fail_memory(error);

    if (status == TR_OK) {
        tr_chart chart = tr_chart_titled(cr, cell, "Spectrogram", page->time, all->frequency);
        char words[TR_CAPTION_SIZE];

        snprintf(words, sizeof words, "%s%.0f ms window",
                 page->trace[0].audio->channels > 1 ? "Channels together, " : "",
                 1e3 * all->window_s);
        tr_chart_key(&chart, (tr_plot_pen){0}, words);
        draw_scale(&chart);
        for (size_t i = 0; i < all->count; ++i) {
            draw_strip(tr_chart_lane(&chart, i, all->count), page, all, i);
        }
    }
    free(all);
    return status;
}
