/* The controls on screen: the three dials, and the list of nodes. */
#include "engine/knob_travel.h"
#include "engine/rig.h"
#include "tui/panels.h"

#include <math.h>
#include <string.h>

#define MISSED_SHARE 0.1 /* twice the just-noticeable difference of ISO 3382-1 */

enum {
    VALUE_COLUMNS = 11, /* with the blank after it */
    LEAST_LABEL_COLUMNS = 15,
    LEAST_SLIDER_COLUMNS = 7, /* with the blank before it */
};

static void draw_outcome(const tr_snapshot *now, tr_pen *pen, int dial, const tr_knob *knob)
{
    const double measured_s =
        tr_json_get_number(now->state, dial == TR_PRESET_RT ? "measured_rt" : "measured_edt");
    char text[TR_QUANTITY_SIZE];

    if (dial == TR_PRESET_MIX) {
        tr_pen_put(pen, TR_STYLE_FAINT, " dry ");
        tr_pen_put_right(pen, TR_STYLE_FAINT, " wet ");
    } else if (!isnan(measured_s)) {
        const bool is_settled = knob->turnable && !tr_json_get_flag(now->state, "preparing");
        const bool missed = fabs(measured_s / knob->value - 1.0) > MISSED_SHARE;
        const tr_style settled = missed ? TR_STYLE_WARNING : TR_STYLE_PLAIN;

        tr_pen_put(pen, TR_STYLE_FAINT, " measured ");
        tr_pen_put(pen, is_settled ? settled : TR_STYLE_FAINT,
                   tr_format("%s ", tr_quantity_show(measured_s, TR_UNIT_S, text)).text);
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

    tr_page_add_spot(page, box, TR_SPOT_ROW, dial);
    tr_pen_put(
        &title, focused ? TR_STYLE_LIT : idle,
        tr_format(" %s%s%s ", now->controls.at[dial].label, knob.turnable ? " " : "", text).text);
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
        tr_pen_put_right(&title, TR_STYLE_FAINT,
                         tr_format(" %s ", tr_json_get_text(mapping, "control")).text);
    }
}

void tr_draw_dials(tr_page *page, tr_rect area, const tr_snapshot *now, int focus)
{
    for (int dial = 0; dial < TR_DIALS && !tr_rect_empty(area); ++dial) {
        draw_dial(page, tr_cut_left(&area, area.width / (TR_DIALS - dial)), now, dial,
                  dial == focus);
    }
}

static void draw_heading(tr_pen pen, const tr_screen_control *first)
{
    const char *const name = tr_json_get_text(first->group, "name");
    const char *const type = tr_json_get_text(first->group, "type");

    if (!*type) {
        tr_pen_put(&pen, TR_STYLE_STRONG, first->node == TR_RIG ? "rig" : "whole preset");
        tr_pen_put(&pen, TR_STYLE_FAINT, first->node == TR_RIG ? " for every preset" : "");
        return;
    }
    if (tr_json_get_flag(first->group, "bypassed")) {
        tr_pen_put_right(&pen, TR_STYLE_WARNING, " bypassed");
    }
    tr_pen_put(&pen, TR_STYLE_STRONG, name);
    if (strcmp(type, "lv2") == 0 || !strcasestr(name, type)) {
        tr_pen_skip(&pen, 1);
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   strcmp(type, "lv2") == 0 ? tr_json_get_text(first->group, "summary") : type);
    }
    tr_pen_put(&pen, TR_STYLE_FAINT, tr_json_get_flag(first->group, "is_inline") ? " in line" : "");
    TR_JSON_EACH (source, first->group, "from") {
        tr_pen_put(&pen, TR_STYLE_FAINT, source_index == 0 ? " ← " : " + ");
        tr_pen_put(&pen, TR_STYLE_FAINT, tr_json_get_text(source, NULL));
    }
}

/* A value is cut only to leave its label half of the row. A list or a file gives way wholly. */
static void put_label_and_value(tr_pen pen, const tr_screen_control *control, bool focused)
{
    const char *const text =
        control->param.kind == TR_PARAM_FILE ? basename(control->text) : control->text;
    const char *const value = *text ? text : "--";
    const tr_style style = focused ? TR_STYLE_LIT : (*text ? TR_STYLE_PLAIN : TR_STYLE_FAINT);

    tr_page_fill(pen.page, pen.area, L' ', style);
    pen.area = tr_rect_inset(pen.area, pen.area.width > LEAST_LABEL_COLUMNS, 0);

    const int room =
        tr_clamp_int(pen.area.width - tr_text_columns(value), pen.area.width / 2, INT_MAX);

    tr_pen_put_column(
        &pen, style, control->label,
        tr_clamp_int(tr_text_columns(control->label) + 1, 0, control->is_typed ? INT_MAX : room));
    tr_pen_put_right(&pen, style, value);
}

static void draw_control(tr_pen pen, const tr_control_list *list, int index, int slider_columns,
                         bool focused)
{
    const tr_screen_control *const control = &list->at[index];

    tr_page_add_spot(pen.page, pen.area, TR_SPOT_ROW, index);

    tr_rect slider = tr_cut_right(&pen.area, control->is_typed ? 0 : slider_columns);

    tr_cut_left(&slider, 1);
    if (control->knob.turnable && control->param.kind == TR_PARAM_NUMBER) {
        tr_slider_draw(pen.page, slider, tr_knob_position(&control->knob, control->knob.value),
                       focused ? TR_STYLE_ACCENT : TR_STYLE_FAINT);
        tr_page_add_spot(pen.page, slider, TR_SPOT_SLIDER, index);
    }
    put_label_and_value(pen, control, focused);
}

static bool has_heading(const tr_control_list *list, int control)
{
    return control >= TR_DIALS && list->at[control].starts_group;
}

/* Long labels take room from the sliders, but never the last of it. */
void tr_draw_nodes(tr_page *page, tr_rect box, const tr_snapshot *now, int first, int focus,
                   tr_list *scroll)
{
    const tr_control_list *const list = &now->controls;
    const tr_rect inside = tr_draw_panel(page, box, first ? "Nodes" : "Sound", focus >= first);
    const int most_slider = inside.width - LEAST_LABEL_COLUMNS - VALUE_COLUMNS;
    tr_pen footer = tr_pen_footer(page, box);
    int slider = most_slider;

    if (inside.width < box.width) {
        tr_pen_put(&footer, TR_STYLE_FAINT,
                   list->all_keys ? " n add, e main keys " : " n add, e all keys ");
    }
    scroll->count = scroll->chosen = 0;
    for (int control = first; control < list->count; ++control) {
        scroll->count += has_heading(list, control);
        scroll->chosen = control == focus ? scroll->count : scroll->chosen;
        ++scroll->count;
        slider = tr_clamp_int(inside.width - tr_text_columns(list->at[control].label) -
                                  VALUE_COLUMNS - 1,
                              LEAST_SLIDER_COLUMNS, slider);
    }
    tr_list_reveal(scroll, inside.height);
    tr_list_draw_scroll_bar(page, box, scroll);

    for (int control = first, row = -scroll->top; control < list->count && row < inside.height;
         ++control, ++row) {
        if (has_heading(list, control)) {
            draw_heading(tr_pen_at(page, inside, row++), &list->at[control]);
        }
        if (row >= 0) {
            draw_control(tr_pen_at(page, inside, row), list, control,
                         slider <= most_slider ? slider : 0, control == focus);
        }
    }
}
