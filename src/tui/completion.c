#include "tui/completion.h"

#include "app/commands/commands.h"
#include "app/session/parameters.h"
#include "base/maths.h"
#include "base/names.h"
#include "files/preset/catalogue.h"
#include "files/text/user_folders.h"
#include "host/host.h"
#include "tui/folder.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *line;
    const tr_patch *patch;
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

static void offer_all(const search *job, const char *const *names)
{
    for (; *names; ++names) {
        offer(job, *names, "");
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

static void offer_switches(const search *job)
{
    offer_all(job, on_off);
}

static void offer_backends(const search *job)
{
    offer_all(job, tr_backend_names);
}

static void offer_paths(const search *job)
{
    const char *const typed = typed_part(job);
    const char *const slash = strrchr(typed, '/');
    const size_t length = slash ? (size_t)(slash - typed) + 1 : 0;
    char start[PATH_MAX];
    char path[PATH_MAX];
    tr_folder folder = {0};

    snprintf(start, sizeof start, "%.*s.", (int)length, typed);
    job->found->from += length;
    if (tr_expand_home(start, path, NULL) == TR_OK &&
        tr_folder_read(path, typed[length] == '.', &folder, NULL) == TR_OK) {
        for (size_t i = 0; i < folder.count; ++i) {
            offer(job, folder.entries[i].name, folder.entries[i].is_folder ? "/" : "");
        }
    }
    tr_folder_free(&folder);
}

static void offer_sources(const search *job)
{
    offer_all(job, (const char *const[]){"input", "demo", NULL});
    offer_paths(job);
}

static void offer_presets(const search *job)
{
    tr_catalogue catalogue = {0};

    if (strchr(typed_part(job), '/')) {
        offer_paths(job);
    } else if (tr_catalogue_read(&catalogue, NULL) == TR_OK) {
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

static void offer_keys_of(const search *job, size_t node)
{
    char name[TR_PARAM_NAME_SIZE];

    for (size_t i = 0; i < tr_patch_param_count(job->patch, node); ++i) {
        offer(job, tr_patch_param_name(job->patch, (tr_param_id){node, i}, name), " ");
    }
}

static void offer_keys(const search *job)
{
    offer_keys_of(job, TR_PRESET);
    for (size_t node = 0; node < job->patch->node_count; ++node) {
        offer_keys_of(job, node);
    }
    for (size_t i = 0; i < TR_RIG_PARAMS; ++i) {
        offer(job, tr_rig_params[i].key, " ");
    }
}

static void offer_nodes(const search *job)
{
    for (size_t node = 0; node < job->patch->node_count; ++node) {
        offer(job, job->patch->nodes[node].name, "");
    }
}

static void offer_type_then_place(const search *job)
{
    static const char *const with_node[] = {"after", "before", "beside", NULL};
    char word[TR_PARAM_NAME_SIZE];
    size_t choice = 0;

    if (!take_word(job, word)) {
        for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
            offer(job, (*type)->name, " ");
        }
        return;
    }
    while (take_word(job, word)) {
        if (tr_choice_parse(word, with_node, &choice, NULL) == TR_OK) {
            offer_nodes(job);
            return;
        }
    }
    offer_all(job, (const char *const[]){"series", "parallel", "first", NULL});
    for (const char *const *place = with_node; *place; ++place) {
        offer(job, *place, " ");
    }
}

static void offer_key_then_value(const search *job)
{
    char name[TR_PARAM_NAME_SIZE];
    tr_param_id id;

    if (!take_word(job, name)) {
        offer_keys(job);
    } else if (tr_parameter_find(job->patch, name, &id, NULL) == TR_OK) {
        const tr_param *const param = tr_parameter_of(job->patch, id);

        if (param->kind == TR_PARAM_FILE) {
            offer_paths(job);
        } else if (param->kind == TR_PARAM_CHOICE) {
            offer_all(job, param->choices);
        } else if (param->kind == TR_PARAM_SWITCH) {
            offer_switches(job);
        }
    }
}

static const struct {
    const char *command;
    void (*offer)(const search *job);
} arguments[] = {
    {"set", offer_key_then_value}, {"step", offer_keys},           {"reset", offer_keys},
    {"learn", offer_keys},         {"unmap", offer_keys},          {"preset", offer_presets},
    {"save", offer_presets},       {"source", offer_sources},      {"ir", offer_paths},
    {"device", offer_backends},    {"bypass", offer_switches},     {"freeze", offer_switches},
    {"mute", offer_switches},      {"setlist", offer_next_preset}, {"cab", offer_paths},
    {"kill-dry", offer_switches},  {"record", offer_paths},        {"add", offer_type_then_place},
    {"remove", offer_nodes},
};

void tr_complete(const char *line, const tr_patch *patch, tr_completion *completion)
{
    const search job = {line, patch, completion};
    char command[TR_PARAM_NAME_SIZE];

    *completion = (tr_completion){.from = strspn(line, " ")};
    if (!take_word(&job, command)) {
        for (const tr_command *known = tr_commands; known->name; ++known) {
            offer(&job, known->name, known->arguments[0] ? " " : "");
        }
        return;
    }
    for (size_t i = 0; i < TR_COUNT(arguments); ++i) {
        if (tr_names_match(command, arguments[i].command)) {
            arguments[i].offer(&job);
        }
    }
}
