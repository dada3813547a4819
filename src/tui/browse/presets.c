#include "app/commands/command_text.h"
#include "app/control/json.h"
#include "base/maths.h"
#include "files/preset/catalogue.h"
#include "lv2host/lv2host.h"
#include "tui/browse/browser.h"
#include "tui/dialogues.h"
#include "tui/modes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_COLUMNS = 20,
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

typedef struct {
    const tr_preset_entry *entry; /* NULL for a group's heading */
    size_t group;
    size_t place; /* within it */
} preset_row;

typedef struct {
    tr_browser browser;
    tr_catalogue catalogue;
    preset_row *rows;
    char renamed[TR_NAME_SIZE]; /* the preset to move to when the list has been read again */
    bool for_amp;
} presets;

static const tr_hint hints[] = {
    {"↑↓", "hear", TR_KEY_DOWN},      {"/", "find", '/'},
    {"Enter", "keep", TR_KEY_ENTER},  {"r", "rename", 'r'},
    {"Del", "delete", TR_KEY_DELETE}, {"u", "undelete", 'u'},
    {"Esc", "back", TR_KEY_ESCAPE},   {0},
};

static const tr_preset_entry *entry_at(const tr_browser *browser, int row)
{
    return ((const presets *)browser)->rows[row].entry;
}

static bool is_playing(const tr_browser *browser, const tr_preset_entry *entry, tr_screen *screen)
{
    const bool for_amp = ((const presets *)browser)->for_amp;

    return entry && tr_json_has_text(tr_screen_now(screen)->state, for_amp ? "amp" : "origin",
                                     for_amp ? entry->name : entry->path);
}

static const char *name_of(const tr_browser *browser, int row)
{
    return entry_at(browser, row) ? entry_at(browser, row)->name : NULL;
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const tr_preset_entry *const entry = entry_at(browser, row);

    if (!entry) {
        tr_pen_put(&pen, TR_STYLE_ACCENT, GROUPS[((presets *)browser)->rows[row].group].title);
        return;
    }
    tr_pen_put(&pen, TR_STYLE_ACCENT, is_playing(browser, entry, screen) ? "▸ " : "  ");
    tr_pen_put_column(&pen, entry->broken ? TR_STYLE_ALARM : TR_STYLE_STRONG, entry->name,
                      NAME_COLUMNS);
    tr_pen_skip(&pen, 1);
    tr_pen_put(&pen, TR_STYLE_FAINT, entry->description);
}

static const char *describe(const tr_browser *browser)
{
    return entry_at(browser, browser->list.chosen)->description;
}

static bool command_for(tr_browser *browser, tr_screen *screen,
                        char command[TR_BROWSER_COMMAND_SIZE])
{
    const tr_preset_entry *const entry = entry_at(browser, browser->list.chosen);
    const char *const verb = ((presets *)browser)->for_amp ? "amp " : "preset ";

    *command = '\0';
    if (entry) {
        snprintf(command, TR_BROWSER_COMMAND_SIZE, "%s%s", verb,
                 *entry->path ? entry->name : entry->description);
    }
    return is_playing(browser, entry, screen);
}

static void free_presets(tr_browser *browser)
{
    tr_catalogue_free(&((presets *)browser)->catalogue);
    free(((presets *)browser)->rows);
}

static preset_row row_for(const tr_preset_entry *entry, size_t index)
{
    for (size_t group = 0; entry->shipped && group < TR_COUNT(GROUPS); ++group) {
        for (size_t place = 0; GROUPS[group].names[place]; ++place) {
            if (strcmp(GROUPS[group].names[place], entry->name) == 0) {
                return (preset_row){entry, group, 1 + place};
            }
        }
    }

    const size_t own = *entry->path ? OWN_GROUP : PLUGIN_GROUP;

    return (preset_row){entry, entry->shipped ? TR_COUNT(GROUPS) - 1 : own, 1 + index};
}

static int compare_rows(const void *a, const void *b)
{
    const preset_row *const one = a;
    const preset_row *const other = b;

    return one->group != other->group ? (int)one->group - (int)other->group
                                      : (int)one->place - (int)other->place;
}

/* Returns how many rows there are. A group without presets has no heading. */
static size_t list_rows(presets *self)
{
    bool headed[TR_COUNT(GROUPS)] = {0};
    size_t count = 0;

    self->rows = calloc(self->catalogue.count + TR_COUNT(GROUPS), sizeof(preset_row));
    if (!self->rows) {
        return 0;
    }
    for (size_t i = 0; i < self->catalogue.count; ++i) {
        const preset_row row = row_for(&self->catalogue.entries[i], i);

        if (!headed[row.group]) {
            headed[row.group] = true;
            self->rows[count++] = (preset_row){.group = row.group};
        }
        self->rows[count++] = row;
    }
    qsort(self->rows, count, sizeof(preset_row), compare_rows);
    return count;
}

typedef struct {
    tr_job job;
    tr_catalogue catalogue;
    bool for_amp;
} listing;

/* A plug-in is an entry with no path, described by its URI. */
static void add_plugin(void *context, const char *name, const char *uri)
{
    tr_catalogue *const catalogue = context;
    tr_preset_entry *const entries =
        realloc(catalogue->entries, (catalogue->count + 1) * sizeof *entries);

    if (entries) {
        catalogue->entries = entries;
        entries[catalogue->count] = (tr_preset_entry){0};
        snprintf(entries[catalogue->count].name, TR_NAME_SIZE, "%s", name);
        snprintf(entries[catalogue->count++].description, TR_DESCRIPTION_SIZE, "%s", uri);
    }
}

static tr_status read_catalogue(void *context, const tr_notices *notices, tr_error *error)
{
    listing *const job = context;

    (void)notices;
    TR_TRY(tr_catalogue_read(&job->catalogue, job->for_amp, error));
    if (job->for_amp) {
        tr_lv2_list(add_plugin, &job->catalogue, NULL);
    }
    return TR_OK;
}

static void release_catalogue(void *context)
{
    tr_catalogue_free(&((listing *)context)->catalogue);
}

static void show(tr_screen *screen, void *context)
{
    presets *const self = tr_screen_mode(screen, TR_LAYER_TASK);
    listing *const found = context;
    const bool is_first = !self->rows;
    size_t chosen = (size_t)self->browser.list.chosen;

    if (found->job.error.status != TR_OK) {
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", found->job.error.message);
    }
    free_presets(&self->browser);
    self->catalogue = found->catalogue;
    found->catalogue = (tr_catalogue){0};

    const size_t count = list_rows(self);

    for (size_t i = 0; i < count; ++i) {
        const tr_preset_entry *const entry = self->rows[i].entry;

        if (is_first ? is_playing(&self->browser, entry, screen)
                     : entry && strcmp(entry->name, self->renamed) == 0) {
            chosen = i;
        }
    }
    *self->renamed = '\0';
    tr_browser_show(&self->browser, (int)count, (int)chosen);
}

static void list(tr_screen *screen, const char *result)
{
    listing *const job = calloc(1, sizeof *job);

    (void)result;
    if (job) {
        job->for_amp = ((presets *)tr_screen_mode(screen, TR_LAYER_TASK))->for_amp;
        job->job.work = read_catalogue;
        job->job.release = release_catalogue;
        tr_screen_start(screen, &job->job, show);
    }
}

static void rename_to(tr_screen *screen, const tr_question *question, const char *text)
{
    presets *const self = tr_screen_mode(screen, TR_LAYER_TASK);
    char quoted[TR_QUESTION_SIZE];

    snprintf(self->renamed, sizeof self->renamed, "%s", text);
    tr_screen_run(screen, "rename %s, %s", question->command,
                  tr_quote_listed_name(text, quoted, sizeof quoted));
    tr_screen_then(screen, list);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    const char *const name =
        browser->list.count > 0 ? name_of(browser, browser->list.chosen) : NULL;
    tr_question question = {.label = " rename to: ", .text = name, .accept = rename_to};

    if (key == 'r' && name) {
        tr_quote_listed_name(name, question.command, sizeof question.command);
        tr_prompt_open(screen, &question);
    } else if (key == 'u' || (key == TR_KEY_DELETE && name)) {
        tr_screen_run(screen, "%s %s", key == 'u' ? "undelete" : "delete", key == 'u' ? "" : name);
        tr_screen_then(screen, list);
    } else {
        return false;
    }
    return true;
}

static void open_browser(tr_screen *screen, bool for_amp)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .name_of = name_of,
        .command_for = command_for,
        .describe = describe,
        .take_key = take_key,
        .free = free_presets,
    };
    presets *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (self) {
        self->browser.title = for_amp ? "Amplifiers" : "Presets";
        self->for_amp = for_amp;
        list(screen, NULL);
    }
}

void tr_preset_browser_open(tr_screen *screen)
{
    open_browser(screen, false);
}

void tr_amp_browser_open(tr_screen *screen)
{
    open_browser(screen, true);
}
