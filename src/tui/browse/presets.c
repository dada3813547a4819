/* Presets and amplifiers. The subject is a preset to move to when the list has been read again. */
#include "app/commands/command_text.h"
#include "base/maths.h"
#include "files/preset/catalogue.h"
#include "lv2host/lv2host.h"
#include "tui/browse/browser.h"

#include <string.h>

enum {
    NAME_COLUMNS = 21,
    MOST_IN_GROUP = 12,
    OWN_GROUP = 1,
    PLUGIN_GROUP = 2,
};

/*
 * The shipped presets by use. The user's own come before the effects. The last group takes those
 * that are not named.
 */
static const struct {
    const char *title;
    const char *names[MOST_IN_GROUP];
} GROUPS[] = {
    {"Amplifiers", {"clean", "driven"}},
    {"Yours", {NULL}},
    {"Plug-ins", {NULL}},
    {"Springs and plates",
     {"spring", "drip-spring", "plate", "dense-plate", "vocal-plate", "ducked-plate"}},
    {"Rooms and halls", {"small-room", "chamber", "hall", "cathedral", "simulated-room", "hybrid"}},
    {"Ambient and special", {"shimmer", "swell", "ambient-wash", "reverse", "gated"}},
    {"Delays", {"slapback", "tape-echo", "dotted-echo", "ping-pong", "echo-hall"}},
    {"Modulation", {"chorus", "flanger", "vibrato"}},
    {"Textbook structures", {NULL}},
};

static void add_preset(json_t *rows, const tr_preset_entry *entry, bool for_amp)
{
    json_t *const row = tr_add_row(rows, entry->name, entry->description);

    tr_row_set(row, "command", tr_format("%s %s", for_amp ? "amp" : "preset", entry->name).text);
    tr_row_set(row, "name", for_amp ? entry->name : entry->path);
    json_object_set_new(row, "style",
                        json_integer(entry->broken ? TR_STYLE_ALARM : TR_STYLE_STRONG));
}

static void add_plugin(void *rows, const char *name, const char *uri)
{
    tr_row_set(tr_row_set(tr_add_row(rows, name, uri), "name", name), "command",
               tr_format("amp %s", uri).text);
}

static void add_group(json_t *rows, const tr_catalogue *catalogue, size_t group, bool for_amp)
{
    const bool is_last = group + 1 == TR_COUNT(GROUPS);

    for (const char *const *name = GROUPS[group].names; *name; ++name) {
        for (size_t i = 0; i < catalogue->count; ++i) {
            if (catalogue->entries[i].shipped && strcmp(catalogue->entries[i].name, *name) == 0) {
                add_preset(rows, &catalogue->entries[i], for_amp);
            }
        }
    }
    for (size_t i = 0; i < catalogue->count; ++i) {
        const tr_preset_entry *const entry = &catalogue->entries[i];

        if (entry->shipped
                ? is_last && tr_find_row(rows, "name", for_amp ? entry->name : entry->path) < 0
                : group == OWN_GROUP) {
            add_preset(rows, entry, for_amp);
        }
    }
    if (group == PLUGIN_GROUP && for_amp) {
        tr_lv2_list(add_plugin, rows, NULL);
    }
}

/* A group without presets has no heading. */
static tr_status read_rows(json_t *listing, tr_error *error)
{
    const bool for_amp = tr_json_get_flag(listing, "for_amp");
    json_t *const rows = json_object_get(listing, "rows");
    tr_catalogue catalogue;
    const tr_status status = tr_catalogue_read(&catalogue, for_amp, error);

    for (size_t group = 0; group < TR_COUNT(GROUPS); ++group) {
        const size_t heading = json_array_size(rows);

        tr_add_row(rows, GROUPS[group].title, "");
        add_group(rows, &catalogue, group, for_amp);
        if (json_array_size(rows) == heading + 1) {
            json_array_remove(rows, heading);
        }
    }
    tr_catalogue_free(&catalogue);
    return status;
}

static void show(tr_screen *screen, json_t *listing)
{
    tr_browser *const self = screen->task.state;
    json_t *const rows = json_incref(json_object_get(listing, "rows"));
    const int wanted =
        self->rows ? tr_find_row(rows, "label", self->subject.text)
                   : tr_find_row(rows, "name", tr_json_get_text(screen->now.state, self->playing));

    *self->subject.text = '\0';
    tr_browser_show(self, rows, wanted < 0 ? self->list.chosen : wanted);
}

static void list(tr_screen *screen)
{
    const bool for_amp = strcmp(((tr_browser *)screen->task.state)->playing, "amp") == 0;

    tr_screen_start(screen, read_rows, json_pack("{sb,s[]}", "for_amp", for_amp, "rows"), show);
}

static void rename_to(tr_screen *screen, const tr_question *question, const char *text)
{
    char quoted[PATH_MAX];

    ((tr_browser *)screen->task.state)->subject = tr_format("%s", text);
    tr_screen_run(screen, list, "rename %s, %s", question->command,
                  tr_quote_listed_name(text, quoted, sizeof quoted));
}

static void ask_new_name(tr_screen *screen)
{
    const char *const name = tr_browser_chosen(screen, "label");
    char quoted[PATH_MAX];

    tr_quote_listed_name(name, quoted, sizeof quoted);
    tr_prompt_open(screen, (tr_question){" rename to: ", name, quoted, .accept = rename_to});
}

static void delete_chosen(tr_screen *screen)
{
    tr_screen_run(screen, list, "delete %s", tr_browser_chosen(screen, "label"));
}

static void undelete(tr_screen *screen)
{
    tr_screen_run(screen, list, "undelete");
}

static void open_browser(tr_screen *screen, const char *title, const char *playing)
{
    static const tr_binding bindings[] = {
        {"↑↓", "hear", .keys = {TR_KEY_DOWN}},
        {"/", "find", .keys = {'/'}},
        {"Enter", "keep", .keys = {TR_KEY_ENTER}},
        {"r", "rename", {'r'}, .act = ask_new_name},
        {"Del", "delete", {TR_KEY_DELETE}, .act = delete_chosen},
        {"u", "undelete", {'u'}, .act = undelete},
        {"Esc", "back", .keys = {TR_KEY_ESCAPE}},
        {0},
    };

    if (tr_browser_open(screen, bindings,
                        (tr_browser){title, NAME_COLUMNS, true, playing, .done = tr_leave_task})) {
        list(screen);
    }
}

void tr_preset_browser_open(tr_screen *screen)
{
    open_browser(screen, "Presets", "origin");
}

void tr_amp_browser_open(tr_screen *screen)
{
    open_browser(screen, "Amplifiers", "amp");
}
