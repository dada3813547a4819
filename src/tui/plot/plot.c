#include "tui/plot/plot.h"

#include "base/worker.h"
#include "tui/draw/pen.h"
#include "tui/plot/chart.h"

#include <stdlib.h>

enum {
    CURRENT,
    ORIGINAL,
    CURVES,
};

enum {
    LEGEND_COLUMNS = 22
};

/* Holding a share of the audio makes its address a safe name for it. */
typedef struct {
    tr_view view;
    tr_audio *audio[CURVES];
    bool stale[CURVES];
    tr_trace traces[CURVES];
} tracing;

struct tr_plot {
    tr_view view;
    bool has_shown;
    bool drawn_early;
    tracing shown;
    tracing next; /* the job's, while it runs */
    tr_worker worker;
};

static const char *const view_names[TR_VIEWS] = {"Decay", "Wave", "Spectrum", "Bands"};

tr_plot *tr_plot_new(void)
{
    return calloc(1, sizeof(tr_plot));
}

void tr_plot_free(tr_plot *plot)
{
    if (plot) {
        tr_worker_collect(&plot->worker, true);
        for (size_t i = 0; i < CURVES; ++i) {
            tr_audio_free(plot->next.audio[i]);
        }
        free(plot);
    }
}

static void make_traces(void *context)
{
    tracing *const work = context;

    for (size_t i = 0; i < CURVES; ++i) {
        if (work->stale[i]) {
            tr_trace_make(work->audio[i], work->view, &work->traces[i]);
        }
    }
}

static void follow(tr_plot *plot, tr_audio *const wanted[CURVES])
{
    tracing *const next = &plot->next;

    if (tr_worker_collect(&plot->worker, false)) {
        plot->shown = *next;
        plot->has_shown = next->audio[CURRENT];
    }
    if (plot->worker.started) {
        return;
    }

    for (size_t i = 0; i < CURVES; ++i) {
        tr_audio *const before = next->audio[i];

        next->stale[i] = before != wanted[i] || next->view != plot->view;
        next->audio[i] = tr_audio_share(wanted[i]);
        tr_audio_free(before);
    }
    next->view = plot->view;
    if (next->stale[CURRENT] || next->stale[ORIGINAL]) {
        tr_worker_start(&plot->worker, make_traces, next);
    }
}

static void draw_title(const tr_plot *plot, tr_page *page, tr_rect box)
{
    tr_pen pen = tr_pen_title(page, box);

    tr_page_add_spot(page, tr_pen_put(&pen, TR_STYLE_FOCUS, " v "), TR_SPOT_KEY, 'v');
    for (int view = 0; view < TR_VIEWS; ++view) {
        const tr_style style = view == (int)plot->view ? TR_STYLE_LIT : TR_STYLE_FAINT;

        tr_page_add_spot(page, tr_pen_printf(&pen, style, " %s ", view_names[view]), TR_SPOT_VIEW,
                         view);
    }
    if (plot->shown.traces[ORIGINAL].count == 0) {
        return;
    }
    if (pen.area.width >= LEGEND_COLUMNS) {
        tr_pen_put_right(&pen, TR_STYLE_FAINT, " ⠂⠂ original ");
        tr_pen_put_right(&pen, TR_STYLE_ACCENT, " ⠒⠒ now ");
    } else if (tr_pen_fits(&pen, " ⠂⠂ original ")) {
        tr_pen_put_right(&pen, TR_STYLE_FAINT, " ⠂⠂ original ");
    }
}

void tr_plot_draw(tr_plot *plot, tr_page *page, tr_rect box, tr_audio *current, tr_audio *original)
{
    const tr_trace *const traces = plot->shown.traces;

    if (tr_rect_empty(box)) {
        return;
    }
    follow(plot, (tr_audio *const[]){current, original == current ? NULL : original});
    plot->drawn_early = plot->worker.started;

    const tr_rect inside = tr_page_box(page, box, TR_STYLE_FAINT);

    draw_title(plot, page, box);
    if (traces[CURRENT].count > 0) {
        tr_chart_draw(page, (tr_rect){box.x + 1, inside.y, inside.width + 1, inside.height + 1},
                      plot->shown.view, &traces[CURRENT], &traces[ORIGINAL]);
    } else if (plot->has_shown) {
        tr_paragraph_centred(page, inside, TR_STYLE_FAINT,
                             plot->shown.view == TR_VIEW_BANDS ? "this sound has no decay to time"
                                                               : "this sound is silent");
    }
}

bool tr_plot_take_busy(tr_plot *plot)
{
    const bool busy = plot->drawn_early;

    plot->drawn_early = false;
    return busy;
}

void tr_plot_show(tr_plot *plot, tr_view view)
{
    plot->view = view;
}

void tr_plot_step(tr_plot *plot, bool back)
{
    plot->view = (tr_view)((plot->view + (back ? TR_VIEWS - 1U : 1U)) % TR_VIEWS);
}
