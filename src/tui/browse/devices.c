#include "app/control/json.h"
#include "tui/browse/browser.h"
#include "tui/modes.h"

typedef struct {
    tr_browser browser;
    json_t *rows;   /* as app/device/choices.h describes them */
    bool shows_all; /* ALSA's stock plug-ins too */
} devices;

static const tr_hint hints[] = {
    {"↑↓", "choose", TR_KEY_DOWN},
    {"i", "as input only", 'i'},
    {"o", "as output only", 'o'},
    {"r", "rescan", 'r'},
    {"a", "all", 'a'},
    {"Enter", "use", TR_KEY_ENTER},
    {"Esc", "close", TR_KEY_ESCAPE},
    {0},
};

static const char *text_of(const tr_browser *browser, int row, const char *key)
{
    return tr_json_get_text(json_array_get(((const devices *)browser)->rows, (size_t)row), key);
}

static void free_rows(tr_browser *browser)
{
    json_decref(((devices *)browser)->rows);
}

static void show(tr_screen *screen, const char *result)
{
    devices *const self = tr_screen_mode(screen, TR_LAYER_TASK);

    free_rows(&self->browser);
    self->rows = json_loads(result, 0, NULL);
    tr_browser_show(&self->browser, (int)json_array_size(self->rows), self->browser.list.chosen);
}

static void scan(tr_screen *screen, const char *result)
{
    const devices *const self = tr_screen_mode(screen, TR_LAYER_TASK);

    (void)result;
    tr_screen_run(screen, "devices %s", self->shows_all ? "all" : "");
    tr_screen_then(screen, show);
}

static const char *name_of(const tr_browser *browser, int row)
{
    return *text_of(browser, row, "command") ? text_of(browser, row, "label") : NULL;
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const json_t *const entry = json_array_get(((devices *)browser)->rows, (size_t)row);

    (void)screen;
    if (!name_of(browser, row)) {
        tr_pen_put(&pen, TR_STYLE_STRONG, text_of(browser, row, "label"));
        return;
    }
    tr_pen_put(&pen, TR_STYLE_ACCENT, tr_json_get_flag(entry, "in_use") ? "▸ " : "  ");
    tr_pen_put(&pen, TR_STYLE_PLAIN, name_of(browser, row));
    tr_pen_skip(&pen, 2);
    tr_pen_put_right(&pen, TR_STYLE_FAINT, text_of(browser, row, "note"));
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    tr_screen_run(screen, "%s", text_of(browser, browser->list.chosen, "command"));
    tr_screen_then(screen, scan);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    const char *const name = text_of(browser, browser->list.chosen, "name");

    if (key == 'r' || key == 'a') {
        ((devices *)browser)->shows_all ^= key == 'a';
        scan(screen, "");
    } else if (key != 'i' && key != 'o') {
        return false;
    } else if (*name) {
        tr_screen_run(screen, "%s-device %s", key == 'i' ? "input" : "output", name);
        tr_screen_then(screen, scan);
    } else {
        tr_screen_say(screen, TR_SAY_DONE, "i and o are for a device with a name; Enter uses this");
    }
    return true;
}

void tr_device_browser_open(tr_screen *screen)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .take_key = take_key,
        .free = free_rows,
    };
    devices *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (self) {
        self->browser.title = "Devices and inputs";
        scan(screen, "");
    }
}
