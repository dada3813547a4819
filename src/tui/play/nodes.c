#include "tui/play/panels.h"

#include "tui/draw/pen.h"
#include "tui/draw/text.h"
#include "tui/play/controls.h"
#include "tui/play/labels.h"
#include "tui/surround.h"

#include <stdio.h>
#include <string.h>

enum {
    VALUE_COLUMNS = 10,
    LABEL_COLUMNS = 15,
    LEAST_SLIDER_COLUMNS = 6,
};

static void put_sources(tr_pen *pen, const tr_patch *patch, size_t node)
{
    const tr_sources sources = patch->nodes[node].sources;
    const char *joint = " ←";

    if (sources == (node == 0 ? TR_SOURCE_INPUT : TR_SOURCE(node - 1))) {
        return;
    }
    for (size_t i = 0; i <= TR_MAX_NODES; ++i) {
        if (sources & TR_SOURCE(i)) {
            tr_pen_printf(pen, TR_STYLE_FAINT, "%s %s", joint,
                          i < TR_MAX_NODES ? patch->nodes[i].name : "input");
            joint = " +";
        }
    }
}

static void draw_heading(tr_pen pen, const tr_patch *patch, size_t node)
{
    if (node >= TR_PRESET) {
        tr_pen_put(&pen, TR_STYLE_STRONG, node == TR_RIG ? "rig" : "whole preset");
        tr_pen_put(&pen, TR_STYLE_FAINT, node == TR_RIG ? " for every preset" : "");
        return;
    }

    const tr_param_id bypass = tr_patch_common_param(patch, node, TR_NODE_BYPASS);

    if (tr_patch_value(patch, bypass)->number > 0.0) {
        tr_pen_put_right(&pen, TR_STYLE_WARNING, " bypassed");
    }
    tr_pen_put(&pen, TR_STYLE_STRONG, patch->nodes[node].name);
    tr_pen_printf(&pen, TR_STYLE_FAINT, " %s", patch->nodes[node].type->name);
    put_sources(&pen, patch, node);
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

static void draw_control(tr_pen pen, const tr_snapshot *now, int control, tr_param_id id,
                         bool focused)
{
    const tr_knob knob = tr_control_knob(now, id);
    const bool typed = knob.param->kind == TR_PARAM_LIST || knob.param->kind == TR_PARAM_FILE;
    const bool has_slider =
        pen.area.width >= LABEL_COLUMNS + VALUE_COLUMNS + LEAST_SLIDER_COLUMNS + 2;
    char label[TR_LABEL_SIZE];
    char text[PATH_MAX];
    const char *value = tr_control_text(now, id, text, typed ? sizeof text : TR_QUANTITY_SIZE);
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
    tr_pen_put(&pen, style, tr_key_label(knob.param->key, label));
    if (typed) {
        tr_pen_skip(&pen, 2);
        tr_pen_put_right(&pen, style, *value ? value : "--");
    }
}

static bool has_heading(const tr_control_list *list, int control)
{
    return control >= TR_DIALS && tr_control_starts_group(list, control);
}

void tr_draw_nodes(tr_screen *screen, tr_rect box, int first, int focus, tr_list *scroll)
{
    const tr_patch *const patch = screen->now.patch;
    const tr_rect inside =
        tr_draw_panel(&screen->page, box, first ? "Nodes" : "Sound", focus >= first);
    tr_pen footer = tr_pen_footer(&screen->page, box);
    tr_control_list list;

    tr_list_controls(screen, &list);
    if (inside.width < box.width) {
        tr_pen_printf(&footer, TR_STYLE_FAINT, " n add, e %s keys ",
                      screen->all_keys ? "main" : "all");
    }
    scroll->count = scroll->chosen = 0;
    for (int control = first; control < list.count; ++control) {
        scroll->count += has_heading(&list, control);
        scroll->chosen = control == focus ? scroll->count : scroll->chosen;
        ++scroll->count;
    }
    tr_list_reveal(scroll, inside.height);
    if (inside.width < box.width) {
        tr_list_draw_scroll_bar(&screen->page, box, scroll);
    }

    for (int control = first, row = -scroll->top; control < list.count && row < inside.height;
         ++control) {
        if (has_heading(&list, control)) {
            draw_heading(tr_pen_at(&screen->page, inside, row++), patch, list.ids[control].node);
        }
        if (row >= 0) {
            draw_control(tr_pen_at(&screen->page, inside, row), &screen->now, control,
                         list.ids[control], control == focus);
        }
        ++row;
    }
}
