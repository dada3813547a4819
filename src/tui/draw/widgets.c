#include "tui/draw/widgets.h"

#include "base/maths.h"
#include "tui/event.h"

#define FLOOR_DB (-60.0)
#define FALL_DB_PER_S 24.0
#define HOLD_S 2.0
#define CLIP_LIGHT_S 5.0
#define CLIP_LEVEL 0.999 /* a converter's full scale is just under 1 */
#define CEILING_DB 99.0
#define LOUD_DB (-12.0)
#define HOT_DB (-3.0)

enum {
    ROOMY_METER_COLUMNS = 24,
    LEAST_PANEL_ROWS = 5,
    LEAST_PANEL_COLUMNS = 24,
};

static bool has_border(tr_rect panel)
{
    return panel.height >= LEAST_PANEL_ROWS && panel.width >= LEAST_PANEL_COLUMNS;
}

tr_rect tr_draw_panel(tr_page *page, tr_rect area, const char *title, bool focused)
{
    tr_pen pen = tr_pen_title(page, area);

    tr_page_fill(page, area, L' ', TR_STYLE_PLAIN);
    tr_page_add_spot(page, area, TR_SPOT_LIST, 0);
    if (!has_border(area)) {
        return area;
    }

    const tr_rect inside = tr_page_box(page, area, focused ? TR_STYLE_ACCENT : TR_STYLE_FAINT);

    tr_pen_put(&pen, TR_STYLE_PLAIN, " ");
    tr_pen_put_tail(&pen, focused ? TR_STYLE_FOCUS : TR_STYLE_STRONG, title);
    tr_pen_put(&pen, TR_STYLE_PLAIN, pen.area.width > 0 ? " " : "");
    return inside;
}

static int distance_of(const tr_list *list, int key)
{
    const int page = list->rows > 1 ? list->rows - 1 : 1;

    switch (key) {
    case TR_KEY_UP:
    case TR_WHEEL_UP:
    case 'k':
        return -1;
    case TR_KEY_DOWN:
    case TR_WHEEL_DOWN:
    case 'j':
        return 1;
    case TR_KEY_PAGE_UP:
        return -page;
    case TR_KEY_PAGE_DOWN:
        return page;
    case TR_KEY_HOME:
        return -list->count - 1;
    case TR_KEY_END:
        return list->count + 1;
    default:
        return 0;
    }
}

bool tr_list_move(tr_list *list, int key)
{
    const int distance = distance_of(list, key);

    list->chosen = tr_clamp_int(list->chosen + distance, 0, list->count - 1);
    return distance != 0;
}

bool tr_list_scroll(tr_list *list, int key)
{
    const int distance = distance_of(list, key == ' ' ? TR_KEY_PAGE_DOWN : key);

    list->top = tr_clamp_int(list->top + distance, 0, list->count - list->rows);
    return distance != 0;
}

void tr_list_reveal(tr_list *list, int rows)
{
    const int margin = rows > 2;

    list->rows = rows;
    list->top = tr_clamp_int(list->top, list->chosen + margin - rows + 1, list->chosen - margin);
    list->top = tr_clamp_int(list->top, 0, list->count - rows);
}

void tr_list_draw_scroll_bar(tr_page *page, tr_rect box, tr_list *list)
{
    const int hidden = list->count - list->rows;
    const bool has_bar = hidden > 0 && has_border(box);
    tr_rect track = tr_rect_inset(tr_cut_right(&box, 1), 0, 1);

    list->top = tr_clamp_int(list->top, 0, hidden);
    if (has_bar) {
        const int length = tr_clamp_int(track.height * list->rows / list->count, 1, track.height);

        tr_cut_top(&track, (track.height - length) * list->top / hidden);
        tr_page_fill(page, tr_cut_top(&track, length), L'┃', TR_STYLE_PLAIN);
    }
}

void tr_slider_draw(tr_page *page, tr_rect area, double position, tr_style style)
{
    const int handle = (int)lround(tr_clamp(position, 0.0, 1.0) * (area.width - 1));

    tr_page_fill(page, tr_cut_left(&area, handle), L'━', style);
    tr_page_fill(page, tr_cut_left(&area, 1), L'●', style);
    tr_page_fill(page, area, L'─', TR_STYLE_FAINT);
}

double tr_slider_position(tr_rect area, int x)
{
    return tr_clamp((double)(x - area.x) / fmax(area.width - 1, 1), 0.0, 1.0);
}

void tr_peak_meter_feed(tr_peak_meter *meter, double peak, double elapsed_s)
{
    const double peak_db = tr_clamp(tr_gain_to_db(peak), FLOOR_DB, CEILING_DB) - FLOOR_DB;

    meter->level_db = fmax(peak_db, meter->level_db - FALL_DB_PER_S * elapsed_s);
    meter->clip_left_s = peak >= CLIP_LEVEL ? CLIP_LIGHT_S : meter->clip_left_s - elapsed_s;
    meter->hold_left_s -= elapsed_s;
    if (meter->level_db >= meter->hold_db || meter->hold_left_s <= 0.0) {
        meter->hold_db = meter->level_db;
        meter->hold_left_s = HOLD_S;
    }
}

static int segments_lit(double level_db, int segments)
{
    return (int)ceil(tr_clamp(level_db / -FLOOR_DB, 0.0, 1.0) * segments);
}

static void draw_bar(tr_page *page, tr_rect bar, const tr_peak_meter *meter)
{
    const int lit = segments_lit(meter->level_db, bar.width);
    const int held = segments_lit(meter->hold_db, bar.width);
    const int loud = segments_lit(LOUD_DB - FLOOR_DB, bar.width);
    const int hot = segments_lit(HOT_DB - FLOOR_DB, bar.width);

    for (int i = 1; i <= bar.width; ++i) {
        const bool on = i <= lit || i == held;
        const tr_style warm = i >= hot ? TR_STYLE_ALARM : TR_STYLE_WARNING;
        const tr_style style = i > loud ? warm : TR_STYLE_GOOD;

        tr_page_put(page, bar.x + i - 1, bar.y, on ? L'■' : L'·', on ? style : TR_STYLE_FAINT);
    }
}

void tr_peak_meter_draw(tr_page *page, tr_rect area, const char *label, const tr_peak_meter *meter)
{
    const bool clipped = meter->clip_left_s > 0.0;
    tr_pen pen = tr_pen_at(page, area, 0);

    tr_pen_put(&pen, TR_STYLE_PLAIN, label);
    if (pen.area.width >= ROOMY_METER_COLUMNS) {
        const tr_formatted held = tr_format(" %3ld dB ", lround(FLOOR_DB + meter->hold_db));

        tr_pen_put_right(&pen, clipped ? TR_STYLE_LIT_ALARM : TR_STYLE_FAINT,
                         clipped ? "CLIP" : "clip");
        tr_pen_put_right(&pen, TR_STYLE_PLAIN, meter->hold_db > 0.0 ? held.text : "  -- dB ");
    } else if (clipped) {
        tr_pen_put_right(&pen, TR_STYLE_LIT_ALARM, "CLIP");
    }
    draw_bar(page, pen.area, meter);
}
