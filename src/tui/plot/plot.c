#include "tui/plot/plot.h"

#include "app/control/json.h"
#include "base/maths.h"

enum {
    LEGEND_COLUMNS = 22
};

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
