#include "tui/draw/gauges.h"

#include "base/maths.h"
#include "tui/draw/pen.h"

#include <stdio.h>

#define FALL_DB_PER_S 24.0
#define HOLD_S 2.0
#define CLIP_LIGHT_S 5.0
#define CLIP_LEVEL 0.999F /* a converter's full scale is just under 1 */
#define CEILING_DB 99.0
#define LOUD_DB (-12.0)
#define HOT_DB (-3.0)

enum {
    ROOMY_METER_COLUMNS = 24
};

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

void tr_progress_draw(tr_page *page, tr_rect area, double done, tr_style style)
{
    const int filled = (int)lround(tr_clamp(done, 0.0, 1.0) * area.width);

    tr_page_fill(page, tr_cut_left(&area, filled), L'━', style);
    tr_page_fill(page, area, L'─', TR_STYLE_FAINT);
}

tr_peak_meter tr_peak_meter_at_rest(void)
{
    return (tr_peak_meter){.level_db = TR_METER_FLOOR_DB, .hold_db = TR_METER_FLOOR_DB};
}

void tr_peak_meter_feed(tr_peak_meter *meter, float peak, double elapsed_s)
{
    const double peak_db = tr_clamp(tr_gain_to_db((double)peak), TR_METER_FLOOR_DB, CEILING_DB);

    meter->level_db = fmax(peak_db, meter->level_db - FALL_DB_PER_S * elapsed_s);
    meter->clip_left_s = peak >= CLIP_LEVEL ? CLIP_LIGHT_S : meter->clip_left_s - elapsed_s;
    meter->hold_left_s -= elapsed_s;
    if (meter->level_db >= meter->hold_db || meter->hold_left_s <= 0.0) {
        meter->hold_db = meter->level_db;
        meter->hold_left_s = HOLD_S;
    }
}

tr_peak_meter tr_peak_meter_join(const tr_peak_meter *a, const tr_peak_meter *b)
{
    return (tr_peak_meter){
        .level_db = fmax(a->level_db, b->level_db),
        .hold_db = fmax(a->hold_db, b->hold_db),
        .clip_left_s = fmax(a->clip_left_s, b->clip_left_s),
    };
}

static int segments_lit(double level_db, int segments)
{
    return (int)ceil(tr_clamp(1.0 - level_db / TR_METER_FLOOR_DB, 0.0, 1.0) * segments);
}

static void draw_bar(tr_page *page, tr_rect bar, const tr_peak_meter *meter)
{
    const int lit = segments_lit(meter->level_db, bar.width);
    const int held = segments_lit(meter->hold_db, bar.width);
    const int loud = segments_lit(LOUD_DB, bar.width);
    const int hot = segments_lit(HOT_DB, bar.width);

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
        char figure[sizeof " -2147483648 dB "] = "  -- dB ";

        if (meter->hold_db > TR_METER_FLOOR_DB) {
            snprintf(figure, sizeof figure, " %3d dB ", (int)lround(meter->hold_db));
        }
        tr_pen_put_right(&pen, clipped ? TR_STYLE_LIT_ALARM : TR_STYLE_FAINT,
                         clipped ? "CLIP" : "clip");
        tr_pen_put_right(&pen, TR_STYLE_PLAIN, figure);
    } else if (clipped) {
        tr_pen_put_right(&pen, TR_STYLE_LIT_ALARM, "CLIP");
    }
    draw_bar(page, pen.area, meter);
}
