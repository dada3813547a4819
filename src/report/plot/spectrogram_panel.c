#include "report/plot/panels.h"

#include "acoustics/signal/stft.h"
#include "base/maths.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_STRIPS = 2,
    RANGE_DB = 80,
    SCALE_STEP_DB = 20,
    PRIMARIES = 3,
    PADDING = 2, /* FFT size over window length, for smooth low rows */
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

static void fill_grid(const tr_audio *audio, tr_spectrogram_view view, const tr_stft *stft,
                      double *power, tr_spectrogram *grid)
{
    const double column_s = (view.end_s - view.start_s) / TR_SPECTROGRAM_COLUMNS;
    const double row_ratio = pow(view.high_hz / view.low_hz, 1.0 / TR_SPECTROGRAM_ROWS);
    const size_t bins = stft->fft->bins;

    /* Windows overlap by at least half, so that no echo falls between two of them. */
    const size_t per_column = (size_t)ceil(2.0 * column_s / view.window_s);

    for (size_t column = 0; column < TR_SPECTROGRAM_COLUMNS; ++column) {
        double bin = view.low_hz * (double)stft->fft->size / audio->rate_hz;

        memset(power, 0, bins * sizeof(double));
        for (size_t i = 0; i < per_column; ++i) {
            const double centre_s =
                view.start_s + column_s * ((double)column + ((double)i + 0.5) / (double)per_column);

            tr_stft_add_power(stft, audio,
                              lround(centre_s * audio->rate_hz) - (ptrdiff_t)stft->frames / 2,
                              power);
        }
        for (size_t row = 0; row < TR_SPECTROGRAM_ROWS; ++row) {
            grid->power[row][column] =
                bin < (double)bins ? tr_bins_mean(power, bins, bin, bin * row_ratio) : 0.0;
            grid->peak = fmax(grid->peak, grid->power[row][column]);
            bin *= row_ratio;
        }
    }
}

tr_status tr_spectrogram_measure(const tr_audio *audio, tr_spectrogram_view view,
                                 tr_spectrogram *grid, tr_error *error)
{
    const size_t frames = tr_frames(view.window_s, audio->rate_hz);
    tr_stft stft;

    TR_TRY(tr_stft_open(&stft, tr_hann_window(frames), tr_fft_fast_size(PADDING * frames), error));

    double *const power = calloc(stft.fft->bins, sizeof(double));
    const tr_status status = power ? TR_OK : tr_fail_memory(error);

    grid->peak = DBL_MIN;
    if (power) {
        fill_grid(audio, view, &stft, power, grid);
    }
    free(power);
    tr_stft_close(&stft);
    return status;
}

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

    /* Rows of four bytes a pixel have no padding. */
    if (cairo_image_surface_get_data(image)) {
        memcpy(cairo_image_surface_get_data(image), colours,
               (size_t)columns * (size_t)rows * sizeof *colours);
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
        tr_canvas_text(chart->cr, type, bar.x + bar.width * (1.0 - (double)down_db / RANGE_DB),
                       bar.y - 0.8 * type.size, tr_format(down_db ? "−%d" : "%d dB", down_db).text);
    }
}

typedef struct {
    tr_spectrogram grid[MAX_STRIPS];
    uint32_t colours[TR_SPECTROGRAM_ROWS][TR_SPECTROGRAM_COLUMNS];
} strips;

/* A pair shares one scale, and other strips each have their own. */
static void draw_strip(tr_chart strip, const tr_plot_page *page, strips *all, size_t index)
{
    const double peak = page->kind == TR_TRACES_PAIR ? fmax(all->grid[0].peak, all->grid[1].peak)
                                                     : all->grid[index].peak;

    for (size_t row = 0; row < TR_SPECTROGRAM_ROWS; ++row) {
        for (size_t column = 0; column < TR_SPECTROGRAM_COLUMNS; ++column) {
            all->colours[TR_SPECTROGRAM_ROWS - 1 - row][column] = shade_of(
                1.0 + tr_power_to_db(all->grid[index].power[row][column] / peak) / RANGE_DB);
        }
    }
    paint(strip.cr, strip.area, &all->colours[0][0], TR_SPECTROGRAM_COLUMNS, TR_SPECTROGRAM_ROWS);
    tr_chart_frame(&strip);
    if (page->kind != TR_TRACES_CHANNELS) {
        tr_chart_name(&strip, page->trace[index].colour, page->trace[index].name.text);
    }
}

tr_status tr_draw_spectrogram(cairo_t *cr, tr_box cell, const tr_plot_page *page, tr_error *error)
{
    const size_t count = page->kind == TR_TRACES_CHANNELS ? 1 : MAX_STRIPS;
    const double window_s =
        tr_clamp(page->time.high / WINDOWS_IN_VIEW, SHORTEST_WINDOW_S, LONGEST_WINDOW_S);
    tr_chart chart = tr_chart_titled(cr, cell, "Spectrogram", page->time, page->frequency);
    strips *const all = calloc(1, sizeof(strips));
    tr_status status = all ? TR_OK : tr_fail_memory(error);

    /* A window cannot show a tone whose period is longer than itself. */
    chart.y.low = fmax(chart.y.low, 1.0 / window_s);
    for (size_t i = 0; status == TR_OK && i < count; ++i) {
        const tr_plot_trace *const trace = &page->trace[i];
        const double onset_s = (double)trace->curve->onset / trace->audio->rate_hz;
        const tr_spectrogram_view view = {onset_s + chart.x.low, onset_s + chart.x.high,
                                          chart.y.low, chart.y.high, window_s};

        status = tr_spectrogram_measure(trace->audio, view, &all->grid[i], error);
    }
    tr_chart_key(&chart, (tr_plot_pen){0},
                 tr_format("%s%.0f ms window",
                           page->trace[0].audio->channels > 1 ? "Channels together, " : "",
                           1e3 * window_s)
                     .text);
    draw_scale(&chart);
    for (size_t i = 0; status == TR_OK && i < count; ++i) {
        draw_strip(tr_chart_lane(&chart, i, count), page, all, i);
    }
    free(all);
    return status;
}
