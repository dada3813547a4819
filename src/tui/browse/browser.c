#include "tui/browse/browser.h"

#include "app/control/json.h"
#include "base/monotonic.h"
#include "tui/common_keys.h"
#include "tui/dialogues.h"
#include "tui/play/panels.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SETTLE_S 0.06 /* longer than between the repeats of a held key */

enum {
    ROWS_FOR_DIALS = 16,
    COLUMNS_FOR_PLOT = 130,
    ROWS_FOR_DESCRIPTION = 10,
    DESCRIPTION_ROWS = 2,
};

static bool is_heading(const tr_browser *browser, int row)
{
    return !browser->type->name_of(browser, row);
}

static void light(tr_page *page, tr_rect row)
{
    for (int x = row.x; x < row.x + row.width; ++x) {
        tr_page_cell(page, x, row.y)->style = TR_STYLE_LIT;
    }
}

static void draw_list(tr_browser *browser, tr_screen *screen, tr_rect box)
{
    tr_page *const page = tr_screen_page(screen);
    tr_list *const list = &browser->list;
    tr_rect inside = tr_draw_panel(page, box, browser->title, true);

    if (browser->type->describe && inside.height >= ROWS_FOR_DESCRIPTION && list->count > 0) {
        tr_paragraph(page, tr_cut_bottom(&inside, DESCRIPTION_ROWS), TR_STYLE_PLAIN,
                     browser->type->describe(browser));
        tr_page_fill(page, tr_cut_bottom(&inside, 1), L'─', TR_STYLE_FAINT);
    }
    if (list->count == 0) {
        return;
    }
    if (list->rows == 0) {
        list->top = list->chosen - inside.height / 2;
    }
    tr_list_reveal(list, inside.height);
    if (inside.width < box.width) {
        tr_list_draw_scroll_bar(page, box, list);
    }

    for (int row = list->top; row < list->count && row < list->top + inside.height; ++row) {
        const tr_pen pen = tr_pen_at(page, inside, row - list->top);

        browser->type->draw_row(browser, screen, pen, row);
        if (!is_heading(browser, row)) {
            tr_page_add_spot(page, pen.area, TR_SPOT_ROW, row);
        }
        if (row == list->chosen) {
            light(page, pen.area);
        }
    }
}

/* In place of the dials that the list covers. */
static void draw_times(tr_page *page, tr_rect box, const json_t *state)
{
    const tr_decay_times measured = {tr_json_get_number(state, "measured_rt"),
                                     tr_json_get_number(state, "measured_edt")};
    tr_pen pen = tr_pen_footer(page, box);
    char rt[TR_QUANTITY_SIZE];
    char edt[TR_QUANTITY_SIZE];

    if (!isnan(measured.rt_s) && !isnan(measured.edt_s)) {
        tr_pen_printf(&pen, TR_STYLE_PLAIN, " measured RT %s, EDT %s ",
                      tr_quantity_show(measured.rt_s, TR_UNIT_S, rt),
                      tr_quantity_show(measured.edt_s, TR_UNIT_S, edt));
    }
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    tr_browser *const browser = (tr_browser *)mode;
    tr_page *const page = tr_screen_page(screen);
    const bool tall = layout->panels.height >= ROWS_FOR_DIALS;
    tr_rect box = tall ? layout->panels : layout->body;

    if (tall) {
        const size_t spots = page->spot_count;

        /* Here the dials only show. */
        tr_draw_dials(page, layout->dials, tr_screen_now(screen), -1);
        page->spot_count = spots;
    }
    if (browser->type->command_for && box.width >= COLUMNS_FOR_PLOT) {
        tr_plot_draw(tr_screen_plot(screen), page, tr_cut_right(&box, box.width * 2 / 5));
    }
    draw_list(browser, screen, box);
    if (browser->type->command_for && !tall && layout->dials.height > 0) {
        draw_times(page, box, tr_screen_now(screen)->state);
    }
}

static void step_off_headings(tr_browser *browser, int direction)
{
    tr_list *const list = &browser->list;

    for (int tries = 0; tries < 2 * list->count && is_heading(browser, list->chosen); ++tries) {
        if (list->chosen + direction < 0 || list->chosen + direction >= list->count) {
            direction = -direction;
        }
        list->chosen = tr_clamp_int(list->chosen + direction, 0, list->count - 1);
    }
}

static void find_next(tr_browser *browser, tr_screen *screen)
{
    for (int i = 1; i <= browser->list.count; ++i) {
        const int row = (browser->list.chosen + i) % browser->list.count;
        const char *const name = browser->type->name_of(browser, row);

        if (name && strcasestr(name, browser->sought)) {
            browser->list.chosen = row;
            return;
        }
    }
    tr_screen_say(screen, TR_SAY_DONE, "no name here has '%s' in it", browser->sought);
}

static void find(tr_screen *screen, const tr_question *question, const char *text)
{
    tr_browser *const browser = tr_screen_mode(screen, TR_LAYER_TASK);

    (void)question;

    snprintf(browser->sought, sizeof browser->sought, "%s", text);
    find_next(browser, screen);
}

static void close_browser(tr_screen *screen, const char *result)
{
    (void)result;
    tr_screen_leave(screen, TR_LAYER_TASK);
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    char command[TR_BROWSER_COMMAND_SIZE] = "";
    const bool is_playing =
        browser->type->command_for && browser->type->command_for(browser, screen, command);

    if (*command) {
        browser->heard = browser->list.chosen;
        tr_screen_run(screen, "%s", is_playing ? "preview keep" : command);
        tr_screen_then(screen, close_browser);
    } else if (browser->type->choose) {
        browser->type->choose(browser, screen);
    }
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    tr_browser *const browser = (tr_browser *)mode;
    const int before = browser->list.chosen;
    const bool clicked = event.key == TR_MOUSE_PRESS && spot && spot->kind == TR_SPOT_ROW;

    if ((browser->type->take_key && browser->type->take_key(browser, screen, event.key)) ||
        tr_common_event(screen, event, spot)) {
        return;
    }
    browser->moved_s = tr_monotonic_s();
    if (event.key == TR_KEY_ESCAPE || event.key == 'q' || event.key == TR_CTRL('c')) {
        tr_screen_leave(screen, TR_LAYER_TASK);
    } else if ((event.key == TR_KEY_ENTER && browser->list.count > 0) ||
               (clicked && spot->index == before)) {
        choose(browser, screen);
    } else if (clicked) {
        browser->list.chosen = spot->index;
    } else if (event.key == '/') {
        tr_prompt_open(screen, &(const tr_question){.label = " find: ", .accept = find});
    } else if (event.key == 'n' && browser->sought[0]) {
        find_next(browser, screen);
    } else if (tr_list_move(&browser->list, event.key)) {
        step_off_headings(browser, browser->list.chosen < before ? -1 : 1);
    }
}

/* A row waits for the one before, so that a held key does not start a load for each. */
static void tick(tr_mode *mode, tr_screen *screen)
{
    tr_browser *const browser = (tr_browser *)mode;
    char command[TR_BROWSER_COMMAND_SIZE];

    if (browser->type->command_for && browser->heard != browser->list.chosen &&
        tr_monotonic_s() - browser->moved_s >= SETTLE_S && !tr_screen_is_waiting(screen)) {
        browser->heard = browser->list.chosen;
        browser->type->command_for(browser, screen, command);
        if (*command) {
            tr_screen_run(screen, "preview %s", command);
            tr_screen_go_on(screen);
        }
    }
    if (browser->type->tick) {
        browser->type->tick(browser, screen);
    }
}

static void leave(tr_mode *mode, tr_screen *screen)
{
    tr_browser *const browser = (tr_browser *)mode;

    if (browser->type->command_for) {
        tr_screen_run(screen, "preview off");
    }
    if (browser->type->free) {
        browser->type->free(browser);
    }
}

void *tr_browser_open(tr_screen *screen, const tr_browser_type *type, const tr_hint *hints,
                      size_t size)
{
    static const tr_mode_type mode = {.draw = draw, .handle = handle, .tick = tick, .leave = leave};
    tr_browser *const browser = tr_screen_enter(screen, TR_LAYER_TASK, &mode, size);

    if (browser) {
        browser->mode.hints = hints;
        browser->type = type;
    }
    return browser;
}

void tr_browser_show(tr_browser *browser, int count, int chosen)
{
    browser->list.count = count;
    browser->list.chosen = tr_clamp_int(chosen, 0, count - 1);
    step_off_headings(browser, 1);
    browser->heard = browser->list.chosen;
}
