#include "app/control/json.h"
#include "base/names.h"
#include "engine/knob_travel.h"
#include "engine/rig.h"
#include "tui/draw/pen.h"
#include "tui/play/labels.h"
#include "tui/play/panels.h"
#include "tui/status_bars.h"

#include <string.h>

enum {
    VALUE_COLUMNS = 10,
    LABEL_COLUMNS = 15,
    LEAST_SLIDER_COLUMNS = 6,
};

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
    if (strcmp(type, "lv2") == 0) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, " %s", tr_json_get_text(first->group, "summary"));
    } else if (!strcasestr(name, type)) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, " %s", type);
    }
    tr_pen_put(&pen, TR_STYLE_FAINT, tr_json_get_flag(first->group, "is_inline") ? " in line" : "");
    TR_JSON_EACH (source, first->group, "from") {
        tr_pen_printf(&pen, TR_STYLE_FAINT, " %s %s", source_index == 0 ? "←" : "+",
                      tr_json_get_text(source, NULL));
    }
}

static void draw_slider(tr_pen *pen, int control, const tr_knob *knob, bool focused)
{
    const tr_rect slider = tr_cut_right(&pen->area, pen->area.width - VALUE_COLUMNS - 2);

    tr_cut_right(&pen->area, 2);
    if (knob->turnable && knob->param->kind == TR_PARAM_NUMBER) {
        tr_slider_draw(pen->page, slider, tr_knob_position(knob, knob->value),
                       focused ? TR_STYLE_ACCENT : TR_STYLE_FAINT);
        tr_page_add_spot(pen->page, slider, TR_SPOT_SLIDER, control);
    }
}

/* A plug-in's port is labelled with its own name. */
static bool is_port(const tr_screen_control *control)
{
    static const char *const host_keys[] = {"plugin",  "preset", "tempo_bpm",
                                            "gain_db", "bypass", NULL};

    return tr_json_has_text(control->group, "type", "lv2") &&
           tr_choice_parse(control->param.key, host_keys, &(size_t){0}, NULL) != TR_OK;
}

static void draw_control(tr_pen pen, const tr_control_list *list, int control, bool focused)
{
    const tr_knob knob = list->at[control].knob;
    const bool typed = tr_control_is_typed(&list->at[control]);
    const bool has_slider =
        pen.area.width >= LABEL_COLUMNS + VALUE_COLUMNS + LEAST_SLIDER_COLUMNS + 2;
    char label[TR_LABEL_SIZE];
    const char *value = list->at[control].text;
    const tr_style idle = *value ? TR_STYLE_PLAIN : TR_STYLE_FAINT;
    const tr_style style = focused ? TR_STYLE_LIT : idle;

    tr_page_add_spot(pen.page, pen.area, TR_SPOT_ROW, control);
    if (has_slider && !typed) {
        tr_pen rest = pen;

        tr_pen_skip(&rest, LABEL_COLUMNS);
        draw_slider(&rest, control, &knob, focused);
        pen.area.width = LABEL_COLUMNS + rest.area.width + 1;
    }

    tr_page_fill(pen.page, pen.area, L' ', style);
    pen.area = tr_rect_inset(pen.area, pen.area.width > LABEL_COLUMNS, 0);
    if (knob.param->kind == TR_PARAM_FILE && strrchr(value, '/')) {
        value = strrchr(value, '/') + 1;
    }
    if (!typed) {
        tr_pen_put_right(&pen, style, *value ? value : "--");
    }
    tr_pen_put(&pen, style,
               is_port(&list->at[control]) ? knob.param->summary
                                           : tr_key_label(knob.param->key, label));
    if (typed) {
        tr_pen_skip(&pen, 2);
        tr_pen_put_right(&pen, style, *value ? value : "--");
    }
}

static bool has_heading(const tr_control_list *list, int control)
{
    return control >= TR_DIALS && tr_control_starts_group(list, control);
}

void tr_draw_nodes(tr_page *page, tr_rect box, const tr_snapshot *now, int first, int focus,
                   tr_list *scroll)
{
    const tr_control_list list = now->controls;
    const tr_rect inside = tr_draw_panel(page, box, first ? "Nodes" : "Sound", focus >= first);
    tr_pen footer = tr_pen_footer(page, box);

    if (inside.width < box.width) {
        tr_pen_printf(&footer, TR_STYLE_FAINT, " n add, e %s keys ",
                      now->all_keys ? "main" : "all");
    }
    scroll->count = scroll->chosen = 0;
    for (int control = first; control < list.count; ++control) {
        scroll->count += has_heading(&list, control);
        scroll->chosen = control == focus ? scroll->count : scroll->chosen;
        ++scroll->count;
    }
    tr_list_reveal(scroll, inside.height);
    if (inside.width < box.width) {
        tr_list_draw_scroll_bar(page, box, scroll);
    }

    for (int control = first, row = -scroll->top; control < list.count && row < inside.height;
         ++control) {
        if (has_heading(&list, control)) {
            draw_heading(tr_pen_at(page, inside, row++), &list.at[control]);
        }
        if (row >= 0) {
            draw_control(tr_pen_at(page, inside, row), &list, control, control == focus);
        }
        ++row;
    }
}
