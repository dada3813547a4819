#include "tui/modes.h"

#include "tui/browse/browser.h"

#include <string.h>

enum {
    NAME_COLUMNS = 20
};

typedef struct {
    tr_browser browser;
    tr_catalogue catalogue;
} presets;

static const tr_hint hints[] = {
    {"↑↓", "hear", TR_KEY_DOWN},
    {"/", "find", '/'},
    {"Enter", "keep", TR_KEY_ENTER},
    {"Esc", "back to the sound before", TR_KEY_ESCAPE},
    {0},
};

static const tr_preset_entry *entry_at(const tr_browser *browser, int row)
{
    return &((const presets *)browser)->catalogue.entries[row];
}

static bool is_playing(const tr_preset_entry *entry, const tr_screen *screen)
{
    return screen->now.origin && strcmp(screen->now.origin->path, entry->path) == 0;
}

static const char *name_of(const tr_browser *browser, int row)
{
    return entry_at(browser, row)->name;
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const tr_preset_entry *const entry = entry_at(browser, row);

    tr_pen_put(&pen, TR_STYLE_ACCENT, is_playing(entry, screen) ? "▸ " : "  ");
    tr_pen_put_column(&pen, entry->broken ? TR_STYLE_ALARM : TR_STYLE_STRONG, entry->name,
                      NAME_COLUMNS);
    tr_pen_put(&pen, TR_STYLE_ACCENT, entry->shipped ? " " : " yours  ");
    tr_pen_put(&pen, TR_STYLE_FAINT, entry->description);
}

static const char *describe(const tr_browser *browser)
{
    return entry_at(browser, browser->list.chosen)->description;
}

static void hear(tr_browser *browser, tr_screen *screen)
{
    tr_screen_run(screen, "preset %s", name_of(browser, browser->list.chosen));
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    const tr_preset_entry *const entry = entry_at(browser, browser->list.chosen);

    if (!is_playing(entry, screen)) {
        hear(browser, screen);
    }
    if (is_playing(entry, screen)) {
        tr_browser_keep(browser, screen);
    }
}

static void free_presets(tr_browser *browser)
{
    tr_catalogue_free(&((presets *)browser)->catalogue);
}

void tr_preset_browser_open(tr_screen *screen)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .hear = hear,
        .describe = describe,
        .free = free_presets,
    };
    presets *const self = tr_browser_open(screen, &type, hints, sizeof *self);
    tr_error error;
    size_t playing = 0;

    if (!self) {
        return;
    }
    if (tr_catalogue_read(&self->catalogue, &error) != TR_OK) {
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", error.message);
    }
    for (size_t i = 0; i < self->catalogue.count; ++i) {
        playing = is_playing(&self->catalogue.entries[i], screen) ? i : playing;
    }
    self->browser.title = "Presets";
    tr_browser_show(&self->browser, (int)self->catalogue.count, (int)playing);
}
