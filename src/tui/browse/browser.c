#include "tui/browse/browser.h"

#include "base/monotonic.h"

#include <math.h>
#include <string.h>

#define SETTLE_S 0.06 /* longer than between the repeats of a held key */

enum {
    ROWS_FOR_DIALS = 16,
    COLUMNS_FOR_PLOT = 130,
    ROWS_FOR_DESCRIPTION = 10,
    DESCRIPTION_ROWS = 2,
    LEAST_LABEL_COLUMNS = 16,
};

json_t *tr_row_set(json_t *row, const char *key, const char *text)
{
    json_object_set_new(row, key, json_string_nocheck(text));
    return row;
}

json_t *tr_add_row(json_t *rows, const char *label, const char *note)
{
    json_t *const row = tr_row_set(tr_row_set(json_object(), "label", label), "note", note);

    return json_array_append_new(rows, row) == 0 ? row : NULL;
}

int tr_find_row(const json_t *rows, const char *key, const char *text)
{
    for (size_t i = 0; *text && i < json_array_size(rows); ++i) {
        if (strcmp(tr_json_get_text(json_array_get(rows, i), key), text) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static const json_t *row_at(const tr_browser *browser, int index)
{
    return json_array_get(browser->rows, (size_t)index);
}

const char *tr_browser_chosen(const tr_screen *screen, const char *key)
{
    const tr_browser *const browser = screen->task.state;

    return tr_json_get_text(row_at(browser, browser->list.chosen), key);
}

static bool is_heading(const json_t *row)
{
    return !*tr_json_get_text(row, "command") && !*tr_json_get_text(row, "opens");
}

static bool is_playing(const tr_screen *screen, const json_t *row)
{
    const char *const key = ((const tr_browser *)screen->task.state)->playing;
    const char *const name = tr_json_get_text(row, "name");

    return key && *name && tr_json_has_text(screen->now.state, key, name);
}

static tr_style style_of(const json_t *row, const char *key, tr_style usual)
{
    return json_object_get(row, key) ? (tr_style)(tr_json_get_count(row, key) % TR_STYLES) : usual;
}

static void draw_row(tr_screen *screen, tr_pen pen, int index)
{
    const tr_browser *const browser = screen->task.state;
    const json_t *const row = row_at(browser, index);
    const char *const label = tr_json_get_text(row, "label");
    const char *const note = tr_json_get_text(row, "note");
    const tr_style note_style = style_of(row, "note_style", TR_STYLE_FAINT);
    const tr_rect cells = pen.area;
    int columns = tr_clamp_int(cells.width / 2, 0, browser->label_columns);

    if (is_heading(row)) {
        tr_pen_put(&pen, TR_STYLE_ACCENT, label);
        tr_pen_put(&pen, note_style, note);
        return;
    }
    tr_pen_put(&pen, TR_STYLE_ACCENT,
               tr_json_get_flag(row, "in_use") || is_playing(screen, row) ? "▸ " : "  ");
    if (columns == 0 || !*note) {
        columns =
            tr_clamp_int(pen.area.width - tr_text_columns(note), LEAST_LABEL_COLUMNS, INT_MAX);
    }
    tr_pen_put_column(&pen, style_of(row, "style", TR_STYLE_PLAIN), label, columns);
    tr_pen_put(&pen, note_style, note);
    tr_page_add_spot(pen.page, cells, TR_SPOT_ROW, index);
    for (int x = 0; index == browser->list.chosen && x < cells.width; ++x) {
        tr_page_cell(pen.page, cells.x + x, cells.y)->style = TR_STYLE_LIT;
    }
}

static void draw_list(tr_screen *screen, tr_rect box)
{
    tr_browser *const browser = screen->task.state;
    tr_page *const page = &screen->page;
    tr_list *const list = &browser->list;
    tr_rect inside = tr_draw_panel(page, box, browser->title, true);

    if (list->count == 0) {
        return;
    }
    if (browser->describes && inside.height >= ROWS_FOR_DESCRIPTION) {
        tr_rect description = tr_cut_bottom(&inside, DESCRIPTION_ROWS);

        tr_paragraph(page, &description, TR_STYLE_PLAIN, tr_browser_chosen(screen, "note"));
        tr_page_fill(page, tr_cut_bottom(&inside, 1), L'─', TR_STYLE_FAINT);
    }
    if (list->rows == 0) {
        list->top = list->chosen - inside.height / 2;
    }
    tr_list_reveal(list, inside.height);
    tr_list_draw_scroll_bar(page, box, list);
    for (int row = list->top; row < list->count && row < list->top + inside.height; ++row) {
        draw_row(screen, tr_pen_at(page, inside, row - list->top), row);
    }
}

/* In place of the dials that the list covers. */
static void draw_times(tr_pen pen, const json_t *state)
{
    const double rt_s = tr_json_get_number(state, "measured_rt");
    const double edt_s = tr_json_get_number(state, "measured_edt");
    char rt[TR_QUANTITY_SIZE];
    char edt[TR_QUANTITY_SIZE];

    if (!isnan(rt_s) && !isnan(edt_s)) {
        tr_pen_put(&pen, TR_STYLE_PLAIN,
                   tr_format(" measured RT %s, EDT %s ", tr_quantity_show(rt_s, TR_UNIT_S, rt),
                             tr_quantity_show(edt_s, TR_UNIT_S, edt))
                       .text);
    }
}

static void draw(tr_screen *screen)
{
    const bool previews = ((tr_browser *)screen->task.state)->playing != NULL;
    const tr_screen_layout *const layout = &screen->layout;
    tr_page *const page = &screen->page;
    const size_t spots = page->spot_count;
    const bool tall = layout->panels.height >= ROWS_FOR_DIALS;
    tr_rect box = tall ? layout->panels : layout->body;

    if (tall) {
        tr_draw_dials(page, layout->dials, &screen->now, -1);
        page->spot_count = spots; /* here they only show */
    }
    if (previews && box.width >= COLUMNS_FOR_PLOT) {
        tr_plot_draw(&screen->now.plot, page, tr_cut_right(&box, box.width * 2 / 5));
    }
    draw_list(screen, box);
    if (previews && !tall && layout->dials.height > 0) {
        draw_times(tr_pen_footer(page, box), screen->now.state);
    }
}

static void step_off_headings(tr_browser *browser, int direction)
{
    tr_list *const list = &browser->list;

    for (int tries = 0; tries < 2 * list->count && is_heading(row_at(browser, list->chosen));
         ++tries) {
        if (list->chosen + direction < 0 || list->chosen + direction >= list->count) {
            direction = -direction;
        }
        list->chosen = tr_clamp_int(list->chosen + direction, 0, list->count - 1);
    }
}

static void find(tr_screen *screen, const tr_question *question, const char *text)
{
    tr_browser *const browser = screen->task.state;

    (void)question;
    browser->sought = tr_format("%s", text);
    for (int i = 1; i <= browser->list.count; ++i) {
        const int index = (browser->list.chosen + i) % browser->list.count;
        const json_t *const row = row_at(browser, index);

        if (!is_heading(row) && strcasestr(tr_json_get_text(row, "label"), text)) {
            browser->list.chosen = index;
            return;
        }
    }
    tr_screen_say(screen, TR_SAY_DONE, tr_format("no name here has '%s' in it", text).text);
}

static void choose(tr_screen *screen)
{
    tr_browser *const browser = screen->task.state;
    const json_t *const row = row_at(browser, browser->list.chosen);

    if (browser->open && *tr_json_get_text(row, "opens")) {
        browser->open(screen, tr_format("%s", tr_json_get_text(row, "opens")).text);
    } else if (!is_heading(row)) {
        browser->heard = browser->list.chosen;
        tr_screen_run(screen, browser->done, "%s",
                      is_playing(screen, row) ? "preview keep" : tr_json_get_text(row, "command"));
    }
}

static void handle(tr_screen *screen, tr_event event)
{
    tr_browser *const browser = screen->task.state;
    const int before = browser->list.chosen;
    const bool clicked = event.key == TR_MOUSE_PRESS && event.spot.kind == TR_SPOT_ROW;

    browser->moved_s = tr_monotonic_s();
    if (event.key == TR_KEY_ESCAPE || event.key == 'q' || event.key == TR_CTRL('c')) {
        tr_leave_task(screen);
    } else if (event.key == TR_KEY_ENTER || (clicked && event.spot.index == before)) {
        choose(screen);
    } else if (clicked) {
        browser->list.chosen = tr_clamp_int(event.spot.index, 0, browser->list.count - 1);
    } else if (event.key == '/') {
        tr_prompt_open(screen, (tr_question){" find: ", .accept = find});
    } else if (event.key == 'n' && *browser->sought.text) {
        find(screen, NULL, browser->sought.text);
    } else if (tr_list_move(&browser->list, event.key)) {
        step_off_headings(browser, browser->list.chosen < before ? -1 : 1);
    }
}

/* A row waits for the one before, so that a held key does not start a load for each. */
static void tick(tr_screen *screen)
{
    tr_browser *const browser = screen->task.state;

    if (browser->playing && browser->heard != browser->list.chosen &&
        tr_monotonic_s() - browser->moved_s >= SETTLE_S && !tr_screen_is_waiting(screen)) {
        browser->heard = browser->list.chosen;
        if (*tr_browser_chosen(screen, "command")) {
            tr_screen_run(screen, NULL, "preview %s", tr_browser_chosen(screen, "command"));
            screen->holds_keys = false;
        }
    }
    if (browser->tick) {
        browser->tick(screen);
    }
}

static void leave(tr_screen *screen)
{
    tr_browser *const browser = screen->task.state;

    if (browser->playing) {
        tr_screen_run(screen, NULL, "preview off");
    }
    json_decref(browser->rows);
}

tr_browser *tr_browser_open(tr_screen *screen, const tr_binding *bindings, tr_browser browser)
{
    const tr_mode mode = {bindings, draw, handle, tick, .leave = leave};
    tr_browser *const state = tr_screen_enter(screen, &screen->task, mode, sizeof *state);

    return state ? memcpy(state, &browser, sizeof browser) : NULL;
}

void tr_browser_show(tr_browser *browser, json_t *rows, int chosen)
{
    json_decref(browser->rows);
    browser->rows = rows;
    browser->list.count = (int)json_array_size(rows);
    browser->list.chosen = tr_clamp_int(chosen, 0, browser->list.count - 1);
    step_off_headings(browser, 1);
    browser->heard = browser->list.chosen;
}
