/* Adds a node, by its type and then its place, or removes one. The subject is the type, once
 * chosen. */
#include "base/maths.h"
#include "lv2host/lv2host.h"
#include "tui/browse/browser.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME_COLUMNS = 24
};

/* The node table is in the order of the manual. These come first here. */
static const char *const FAVOURITES[] = {"delay", "fdn",  "plate", "spring", "shimmer", "convolver",
                                         "duck",  "gate", "swell", "filter", "lv2"};

static size_t rank_of(const tr_node_type *type)
{
    size_t rank = 0;

    while (rank < TR_COUNT(FAVOURITES) && strcmp(FAVOURITES[rank], type->name) != 0) {
        ++rank;
    }
    return rank;
}

static void show_step(tr_screen *screen, const char *title, const char *type, json_t *rows,
                      int chosen)
{
    tr_browser *const self = screen->task.state;

    self->title = title;
    self->subject = tr_format("%s", type);
    self->label_columns = strcmp(type, "lv2") == 0 ? 2 * NAME_COLUMNS : NAME_COLUMNS;
    self->list.top = 0;
    tr_browser_show(self, rows, chosen);
}

static void show_types(tr_screen *screen)
{
    json_t *const rows = json_array();

    tr_add_row(rows, "Add", "");
    for (size_t rank = 0; rank <= TR_COUNT(FAVOURITES); ++rank) {
        for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
            if (rank_of(*type) == rank) {
                tr_row_set(tr_add_row(rows, (*type)->name, (*type)->summary), "opens",
                           (*type)->name);
            }
        }
    }
    tr_add_row(rows, "Remove", "");
    TR_JSON_EACH (node, screen->now.state, "groups") {
        const tr_formatted command = tr_format("remove %s", tr_json_get_text(node, "name"));

        if (json_object_get(node, "type")) {
            tr_row_set(tr_add_row(rows, command.text, tr_json_get_text(node, "summary")), "command",
                       command.text);
        }
    }
    show_step(screen, "Add or remove a node", "", rows, 0);
}

static void add_place(json_t *rows, const char *type, const char *place, const char *meaning)
{
    tr_row_set(tr_add_row(rows, place, meaning), "command",
               tr_format("add %s %s", type, place).text);
}

/* The row that is offered is where such a node usually goes. */
static void show_places(tr_screen *screen, const char *type)
{
    static char title[TR_NAME_SIZE];
    const bool is_plugin = strchr(type, ':') != NULL;
    const char *const usual = is_plugin || strcmp(type, "delay") == 0
                                  ? "inline"
                                  : (strcmp(type, "swell") == 0 ? "first" : "series");
    json_t *const rows = json_array();

    tr_add_row(rows, "With the whole sound", "");
    add_place(rows, type, "inline", "as a pedal: ahead of the dry and the wet sound");
    add_place(rows, type, "series", "at the end: it takes the wet sound");
    add_place(rows, type, "parallel", "beside the rest: it takes the dry sound");
    add_place(rows, type, "first", "at the start: it feeds the rest");
    tr_add_row(rows, "With one node", "");
    TR_JSON_EACH (node, screen->now.state, "groups") {
        const char *const name = tr_json_get_text(node, "name");

        if (*name) {
            add_place(rows, type, tr_format("before %s", name).text, "in series");
            add_place(rows, type, tr_format("beside %s", name).text, "in parallel");
            add_place(rows, type, tr_format("after %s", name).text, "in series");
        }
    }
    snprintf(title, sizeof title, "Where does the %.40s go?", is_plugin ? "plug-in" : type);
    show_step(screen, title, type, rows, tr_find_row(rows, "label", usual));
}

static void add_plugin(void *rows, const char *name, const char *uri)
{
    tr_row_set(tr_add_row(rows, name, uri), "opens", uri);
}

static tr_status list_plugins(json_t *rows, tr_error *error)
{
    TR_TRY(tr_lv2_list(add_plugin, rows, error));
    return json_array_size(rows) > 0
               ? TR_OK
               : tr_fail(error, TR_ERR_FILE, "no LV2 effect is installed; try guitarix-lv2");
}

static void show_plugins(tr_screen *screen, json_t *rows)
{
    if (json_array_size(rows) > 0) {
        show_step(screen, "Which plug-in?", "lv2", json_incref(rows), 0);
    }
}

static void open_type(tr_screen *screen, const char *type)
{
    if (strcmp(type, "lv2") == 0) {
        tr_screen_start(screen, list_plugins, json_array(), show_plugins);
    } else {
        show_places(screen, type);
    }
}

/* The new node is the one that no place was offered with. */
static void finish(tr_screen *screen)
{
    const tr_browser *const self = screen->task.state;

    TR_JSON_EACH (node, screen->now.state, "groups") {
        const char *const name = tr_json_get_text(node, "name");

        if (*self->subject.text && *name &&
            tr_find_row(self->rows, "label", tr_format("after %s", name).text) < 0) {
            snprintf(screen->added, sizeof screen->added, "%s", name);
        }
    }
    tr_leave_task(screen);
}

static void go_back(tr_screen *screen)
{
    (*((tr_browser *)screen->task.state)->subject.text ? show_types : tr_leave_task)(screen);
}

void tr_node_menu_open(tr_screen *screen)
{
    static const tr_binding bindings[] = {
        {"↑↓", "choose", .keys = {TR_KEY_DOWN}},
        {"/", "find", .keys = {'/'}},
        {"Enter", "take", .keys = {TR_KEY_ENTER}},
        {"Esc", "back", {TR_KEY_ESCAPE}, .act = go_back},
        {0},
    };

    if (tr_browser_open(screen, bindings, (tr_browser){.open = open_type, .done = finish})) {
        show_types(screen);
    }
}
