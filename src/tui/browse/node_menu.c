/* The menu that adds a node, by its type and then its place, or removes one. */
#include "app/control/json.h"
#include "base/maths.h"
#include "lv2host/lv2host.h"
#include "tui/browse/browser.h"
#include "tui/modes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_COLUMNS = 24,
    MOST_ROWS = 4096, /* of plug-ins */
    WORDS_SIZE = 2 * TR_NAME_SIZE,
};

typedef enum {
    HEADING,
    TYPE,
    PLUGIN,
    PLACE,
    REMOVAL,
} menu_row_kind;

/* `words` are those of the command. A pedal can change the sound meanwhile, so they are copied. */
typedef struct {
    menu_row_kind kind;
    char words[WORDS_SIZE];
    char meaning[TR_NAME_SIZE];
} menu_row;

typedef struct {
    tr_browser browser;
    char type[WORDS_SIZE]; /* empty until it is chosen */
    char title[TR_NAME_SIZE];
    int count;
    menu_row rows[MOST_ROWS];
    json_t *before; /* the state in which the command was given */
} node_menu;

/* The node table is in the order of the manual. These come first here. */
static const char *const FAVOURITES[] = {"delay", "fdn",  "plate", "spring", "shimmer", "convolver",
                                         "duck",  "gate", "swell", "filter", "lv2"};

static const tr_hint hints[] = {
    {"↑↓", "choose", TR_KEY_DOWN},
    {"/", "find", '/'},
    {"Enter", "take", TR_KEY_ENTER},
    {"Esc", "back", TR_KEY_ESCAPE},
    {0},
};

static void add_row(node_menu *self, menu_row_kind kind, const char *prefix, const char *name,
                    const char *meaning)
{
    menu_row *const row = &self->rows[self->count < MOST_ROWS ? self->count++ : MOST_ROWS - 1];

    row->kind = kind;
    snprintf(row->meaning, sizeof row->meaning, "%s", meaning);
    snprintf(row->words, sizeof row->words, "%s%s", prefix, name);
}

static size_t rank_of(const tr_node_type *type)
{
    size_t rank = 0;

    while (rank < TR_COUNT(FAVOURITES) && strcmp(FAVOURITES[rank], type->name) != 0) {
        ++rank;
    }
    return rank;
}

static void show_types(node_menu *self, const json_t *state)
{
    *self->type = '\0';
    self->count = 0;
    add_row(self, HEADING, "", "Add", "");
    for (size_t rank = 0; rank <= TR_COUNT(FAVOURITES); ++rank) {
        for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
            if (rank_of(*type) == rank) {
                add_row(self, TYPE, "", (*type)->name, (*type)->summary);
            }
        }
    }
    add_row(self, HEADING, "", "Remove", "");
    TR_JSON_EACH (node, state, "groups") {
        if (json_object_get(node, "type")) {
            add_row(self, REMOVAL, "remove ", tr_json_get_text(node, "name"),
                    tr_json_get_text(node, "summary"));
        }
    }
    self->browser.title = "Add or remove a node";
    tr_browser_show(&self->browser, self->count, 0);
}

/* The row that is offered is where such a node usually goes. */
static void show_places(node_menu *self, const json_t *state, const char *type)
{
    const bool is_pedal =
        strcmp(type, "delay") == 0 || strcmp(type, "lv2") == 0 || strchr(type, ':');
    const int usual = is_pedal ? 1 : strcmp(type, "swell") == 0 ? 4 : 2;

    snprintf(self->type, sizeof self->type, "%.*s", WORDS_SIZE - 1, type);
    snprintf(self->title, sizeof self->title, "Where does the %.40s go?",
             strchr(type, ':') ? "plug-in" : self->type);
    self->count = 0;
    add_row(self, HEADING, "", "With the whole sound", "");
    add_row(self, PLACE, "", "inline", "as a pedal: ahead of the dry and the wet sound");
    add_row(self, PLACE, "", "series", "at the end: it takes the wet sound");
    add_row(self, PLACE, "", "parallel", "beside the rest: it takes the dry sound");
    add_row(self, PLACE, "", "first", "at the start: it feeds the rest");
    add_row(self, HEADING, "", "With one node", "");
    TR_JSON_EACH (node, state, "groups") {
        const char *const name = tr_json_get_text(node, "name");

        if (!*name) {
            continue;
        }
        add_row(self, PLACE, "before ", name, "in series");
        add_row(self, PLACE, "beside ", name, "in parallel");
        add_row(self, PLACE, "after ", name, "in series");
    }
    self->browser.title = self->title;
    self->browser.list.top = 0;
    tr_browser_show(&self->browser, self->count, usual);
}

typedef struct {
    tr_job job;
    node_menu found; /* only its rows */
} listing;

static void add_plugin(void *found, const char *name, const char *uri)
{
    add_row(found, PLUGIN, "", uri, name);
}

static tr_status list_plugins(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    return tr_lv2_list(add_plugin, &((listing *)context)->found, error);
}

static void show_plugins(tr_screen *screen, void *context)
{
    node_menu *const self = tr_screen_mode(screen, TR_LAYER_TASK);
    const node_menu *const found = &((listing *)context)->found;

    if (found->count == 0) {
        tr_screen_say(screen, TR_SAY_FAILURE, "no LV2 effect is installed; try guitarix-lv2");
        return;
    }
    memcpy(self->rows, found->rows, (size_t)found->count * sizeof *found->rows);
    snprintf(self->type, sizeof self->type, "lv2");
    self->count = found->count;
    self->browser.title = "Which plug-in?";
    tr_browser_show(&self->browser, self->count, 0);
}

static const char *name_of(const tr_browser *browser, int row)
{
    const menu_row *const entry = &((const node_menu *)browser)->rows[row];

    return entry->kind == HEADING ? NULL : entry->kind == PLUGIN ? entry->meaning : entry->words;
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const menu_row *const entry = &((const node_menu *)browser)->rows[row];

    (void)screen;
    if (entry->kind == HEADING) {
        tr_pen_put(&pen, TR_STYLE_ACCENT, entry->words);
        return;
    }
    tr_pen_skip(&pen, 2);
    tr_pen_put_column(&pen, TR_STYLE_STRONG, name_of(browser, row),
                      entry->kind == PLUGIN ? 2 * NAME_COLUMNS : NAME_COLUMNS);
    tr_pen_put(&pen, TR_STYLE_FAINT, entry->kind == PLUGIN ? entry->words : entry->meaning);
}

/* A new node is listed where the names first differ from those before. */
static void finish(tr_screen *screen, const char *result)
{
    const node_menu *const self = tr_screen_mode(screen, TR_LAYER_TASK);
    const json_t *const before = json_object_get(self->before, "groups");
    char *const added = tr_screen_kept(screen)->added;

    (void)result;
    TR_JSON_EACH (node, tr_screen_now(screen)->state, "groups") {
        const char *const name = tr_json_get_text(node, "name");

        if (*self->type && !*added &&
            strcmp(name, tr_json_get_text(json_array_get(before, node_index), "name")) != 0) {
            snprintf(added, TR_NAME_SIZE, "%s", name);
        }
    }
    tr_screen_leave(screen, TR_LAYER_TASK);
}

static void forget_state(tr_browser *browser)
{
    json_decref(((node_menu *)browser)->before);
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    node_menu *const self = (node_menu *)browser;
    const menu_row entry = self->rows[browser->list.chosen];

    if (entry.kind == TYPE && strcmp(entry.words, "lv2") == 0) {
        listing *const job = calloc(1, sizeof *job);

        if (job) {
            job->job.work = list_plugins;
            tr_screen_start(screen, &job->job, show_plugins);
        }
        return;
    }
    if (entry.kind == TYPE || entry.kind == PLUGIN) {
        show_places(self, tr_screen_now(screen)->state, entry.words);
        return;
    }
    forget_state(browser);
    self->before = json_incref(tr_screen_now(screen)->state);
    tr_screen_run(screen, "%s%s %s", entry.kind == PLACE ? "add " : "", self->type, entry.words);
    tr_screen_then(screen, finish);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    node_menu *const self = (node_menu *)browser;
    const bool goes_back = key == TR_KEY_ESCAPE && *self->type;

    if (goes_back) {
        show_types(self, tr_screen_now(screen)->state);
    }
    return goes_back;
}

void tr_node_menu_open(tr_screen *screen)
{
    static const tr_browser_type type = {.draw_row = draw_row,
                                         .choose = choose,
                                         .name_of = name_of,
                                         .take_key = take_key,
                                         .free = forget_state};
    node_menu *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (self) {
        show_types(self, tr_screen_now(screen)->state);
    }
}
