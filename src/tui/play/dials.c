#include "app/control/json.h"
#include "engine/knob_travel.h"
#include "tui/draw/big_digits.h"
#include "tui/draw/pen.h"
#include "tui/play/labels.h"
#include "tui/play/panels.h"

#include <stdio.h>

#define MISSED_SHARE 0.1 /* twice the just-noticeable difference of ISO 3382-1 */

static void draw_outcome(const tr_snapshot *now, tr_pen *pen, int dial, const tr_knob *knob)
{

    const double measured_s =
        tr_json_get_number(now->state, dial == TR_PRESET_RT ? "measured_rt" : "measured_edt");
    char text[TR_QUANTITY_SIZE];

    if (dial == TR_PRESET_MIX) {
        tr_pen_put(pen, TR_STYLE_FAINT, " dry ");
        tr_pen_put_right(pen, TR_STYLE_FAINT, " wet ");
    } else if (!isnan(measured_s)) {
        const bool missed = knob->turnable && fabs(measured_s / knob->value - 1.0) > MISSED_SHARE;
        const tr_style settled = missed ? TR_STYLE_WARNING : TR_STYLE_PLAIN;

        tr_pen_put(pen, TR_STYLE_FAINT, " measured ");
        tr_pen_printf(pen,
                      tr_json_get_flag(now->state, "preparing") || !knob->turnable ? TR_STYLE_FAINT
                                                                                   : settled,
                      "%s ", tr_quantity_show(measured_s, TR_UNIT_S, text));
    }
}

static void draw_dial(tr_page *page, tr_rect box, const tr_snapshot *now, int dial, bool focused)
{
    const tr_knob knob = now->controls.at[dial].knob;
    const char *const text = now->controls.at[dial].text;
    const json_t *const mapping = tr_snapshot_mapping(now, knob.param->key);
    const tr_style idle = knob.turnable ? TR_STYLE_STRONG : TR_STYLE_FAINT;
    tr_rect inside = tr_page_box(page, box, focused ? TR_STYLE_ACCENT : TR_STYLE_FAINT);
    tr_pen title = tr_pen_title(page, box);
    tr_pen footer = tr_pen_footer(page, box);

    char label[TR_LABEL_SIZE];

    tr_page_add_spot(page, box, TR_SPOT_ROW, dial);

    tr_pen_printf(&title, focused ? TR_STYLE_LIT : idle, " %s%s%s ",
                  tr_key_label(knob.param->key, label), knob.turnable ? " " : "", text);
    draw_outcome(now, &footer, dial, &knob);
    if (!knob.turnable) {
        tr_paragraph_centred(page, inside, TR_STYLE_FAINT, knob.reason);
        return;
    }

    const tr_rect slider = tr_cut_bottom(&inside, 1);

    tr_big_digits(page, inside, focused ? TR_STYLE_ACCENT : TR_STYLE_PLAIN, text);
    tr_slider_draw(page, slider, tr_knob_position(&knob, knob.value),
                   focused ? TR_STYLE_ACCENT : TR_STYLE_PLAIN);
    tr_page_add_spot(page, slider, TR_SPOT_SLIDER, dial);
    if (mapping) {
        snprintf(label, sizeof label, " %s ", tr_json_get_text(mapping, "control"));
        tr_pen_put_right(&title, TR_STYLE_FAINT, label);
    }
}

void tr_draw_dials(tr_page *page, tr_rect area, const tr_snapshot *now, int focus)
{
    for (int dial = 0; dial < TR_DIALS && !tr_rect_empty(area); ++dial) {
        draw_dial(page, tr_cut_left(&area, area.width / (TR_DIALS - dial)), now, dial,
                  dial == focus);
    }
}
