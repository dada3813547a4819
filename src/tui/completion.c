#include "app/commands/commands.h"
#include "app/control/json.h"
#include "base/names.h"
#include "files/preset/catalogue.h"
#include "files/text/folder.h"
#include "files/text/user_folders.h"
#include "tui/draw/text.h"
#include "tui/line_editor.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *line;
    const json_t *state;
    tr_completion *found;
} search;

static const char *const on_off[] = {"on", "off", NULL};

static const char *typed_part(const search *job)
{
    return job->line + job->found->from;
}

/* `ending` follows a name that is the only match. */
static void offer(const search *job, const char *name, const char *ending)
{
    tr_completion *const found = job->found;
    const size_t listed = strlen(found->choices);
    size_t same = 0;

    if (strncasecmp(name, typed_part(job), strlen(typed_part(job))) != 0) {
        return;
    }
    snprintf(found->choices + listed, sizeof found->choices - listed, "%s%s", listed ? "  " : "",
             name);
    if (found->count++ == 0) {
        snprintf(found->common, sizeof found->common, "%s%s", name, ending);
        return;
    }

    while (name[same] && name[same] == found->common[same]) {
        ++same;
    }
    while (same > 0 && (name[same] & 0xc0) == 0x80) {
        --same; /* back to the start of a UTF-8 character */
    }
    found->common[same] = '\0';
}

static void offer_all(const search *job, const char *const *names, const char *ending)
{
    for (; names && *names; ++names) {
        offer(job, *names, ending);
    }
}

/* Moves past a word that a space follows, and copies it. */
static bool take_word(const search *job, char word[TR_PARAM_NAME_SIZE])
{
    const char *const text = typed_part(job);
    const size_t length = strcspn(text, " ");

    if (text[length] != ' ') {
        return false;
    }
    snprintf(word, TR_PARAM_NAME_SIZE, "%.*s", (int)length, text);
    job->found->from += length + strspn(text + length, " ");
    return true;
}

static void offer_paths(const search *job)
{
    const char *const typed = typed_part(job);
    const char *const slash = strrchr(typed, '/');
    const size_t length = slash ? (size_t)(slash - typed) + 1 : 0;
    char path[PATH_MAX];
    tr_folder folder = {0};

    job->found->from += length;
    if (tr_expand_home(tr_format("%.*s.", (int)length, typed).text, path, NULL) == TR_OK &&
        tr_folder_read(path, typed[length] == '.', &folder, NULL) == TR_OK) {
        for (size_t i = 0; i < folder.count; ++i) {
            offer(job, folder.entries[i].name, folder.entries[i].is_folder ? "/" : "");
        }
    }
    tr_folder_free(&folder);
}

static void offer_presets(const search *job)
{
    tr_catalogue catalogue = {0};

    if (strchr(typed_part(job), '/')) {
        offer_paths(job);
    } else if (tr_catalogue_list(&catalogue, NULL) == TR_OK) {
        for (size_t i = 0; i < catalogue.count; ++i) {
            offer(job, catalogue.entries[i].name, "");
        }
    }
    tr_catalogue_free(&catalogue);
}

static void offer_next_preset(const search *job)
{
    const char *const comma = strrchr(typed_part(job), ',');

    if (comma) {
        job->found->from = (size_t)(comma + 1 - job->line) + strspn(comma + 1, " ");
    }
    offer_presets(job);
}

static void offer_keys(const search *job)
{
    TR_JSON_EACH (group, job->state, "groups") {
        TR_JSON_EACH (control, group, "controls") {
            offer(job, tr_json_get_text(control, "name"), " ");
        }
    }
}

static void offer_nodes(const search *job)
{
    TR_JSON_EACH (group, job->state, "groups") {
        if (json_object_get(group, "type")) {
            offer(job, tr_json_get_text(group, "name"), "");
        }
    }
}

static void offer_type_then_place(const search *job)
{
    static const char *const with_node[] = {"after", "before", "beside", NULL};
    char word[TR_PARAM_NAME_SIZE];

    if (!take_word(job, word)) {
        for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
            offer(job, (*type)->name, " ");
        }
        return;
    }
    while (take_word(job, word)) {
        if (tr_choice_parse(word, with_node, &(size_t){0}, NULL) == TR_OK) {
            offer_nodes(job);
            return;
        }
    }
    offer_all(job, (const char *const[]){"inline", "series", "parallel", "first", NULL}, "");
    offer_all(job, with_node, " ");
}

static void offer_key_then_value(const search *job)
{
    char name[TR_PARAM_NAME_SIZE];
    const json_t *found = NULL;

    if (!take_word(job, name)) {
        offer_keys(job);
        return;
    }
    TR_JSON_EACH (group, job->state, "groups") {
        TR_JSON_EACH (control, group, "controls") {
            if (!found && (tr_names_match(name, tr_json_get_text(control, "name")) ||
                           tr_names_match(name, tr_json_get_text(control, "key")))) {
                found = control;
            }
        }
    }
    if (tr_json_get_count(found, "kind") == TR_PARAM_FILE) {
        offer_paths(job);
    }
    offer_all(job, tr_json_get_count(found, "kind") == TR_PARAM_SWITCH ? on_off : NULL, "");
    TR_JSON_EACH (choice, found, "choices") {
        offer(job, tr_json_get_text(choice, NULL), "");
    }
}

void tr_complete(const char *line, const json_t *state, tr_completion *completion)
{
    static const char *const sources[] = {"input", "demo", NULL};
    static const struct {
        const char *const *words;
        void (*offer)(const search *job);
    } arguments[TR_TAKES_KEY_AND_VALUE + 1] = {
        [TR_TAKES_SWITCH] = {on_off, NULL},
        [TR_TAKES_KEY] = {NULL, offer_keys},
        [TR_TAKES_NODE] = {NULL, offer_nodes},
        [TR_TAKES_NEW_NODE] = {NULL, offer_type_then_place},
        [TR_TAKES_NEW_PRESET] = {NULL, offer_presets},
        [TR_TAKES_BACKEND] = {tr_backend_names, NULL},
        [TR_TAKES_PRESET] = {NULL, offer_presets},
        [TR_TAKES_PRESETS] = {NULL, offer_next_preset},
        [TR_TAKES_FILES] = {NULL, offer_paths},
        [TR_TAKES_SOURCE] = {sources, offer_paths},
        [TR_TAKES_NEW_FILE] = {NULL, offer_paths},
        [TR_TAKES_KEY_AND_VALUE] = {NULL, offer_key_then_value},
    };
    const search job = {line, state, completion};
    const tr_command *const command = tr_command_find(line, false);
    char word[TR_PARAM_NAME_SIZE];

    *completion = (tr_completion){.from = strspn(line, " ")};
    if (!take_word(&job, word)) {
        for (const tr_command *known = tr_commands; known->name; ++known) {
            offer(&job, known->name, known->arguments[0] ? " " : "");
        }
    } else if (command) {
        offer_all(&job, arguments[command->takes].words, "");
        if (arguments[command->takes].offer) {
            arguments[command->takes].offer(&job);
        }
    }
}
