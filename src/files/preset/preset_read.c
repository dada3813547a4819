#include "files/preset/preset_file.h"

#include "base/names.h"
#include "base/printable.h"
#include "engine/nodes/convolver.h"
#include "engine/outline.h"
#include "files/preset/edit.h"
#include "files/preset/ini_file.h"
#include "files/text/path.h"
#include "files/text/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The keys that are not parameters. */
static const char *const PRESET_WORDS[] = {"format", "name", "description", "dry",
                                           "amp",    "cab",  "tempo",       NULL};
static const char *const NODE_WORDS[] = {"type", "from", NULL};

typedef struct {
    tr_ini ini;
    tr_patch *patch;
    bool is_amp;                              /* the patch is a song's amplifier */
    tr_song_keys *song;                       /* or NULL */
    const char *const **files;                /* the next that stands in for one the text names */
    tr_ini_entry *headings[TR_MAX_NODES + 1]; /* by node, and TR_PRESET */
    const tr_ini_entry *at; /* the entry that is being read, and is to blame for a failure */
} preset_text;

static tr_status add_node(preset_text *preset, tr_ini_entry *heading, tr_error *error)
{
    const char *const name = heading->name + (preset->is_amp ? strlen(TR_AMP_PREFIX) : 0);
    tr_ini_entry *const type = tr_ini_key(&preset->ini, heading, "type");
    tr_patch *const patch = preset->patch;
    const size_t node = patch->node_count;
    char shown[TR_NAME_SIZE];

    preset->at = heading;
    if (!*name || tr_names_match(name, "input")) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "a node needs a name of its own; 'input' stands for the dry signal");
    }
    if (strcmp(tr_printable(name, shown, sizeof shown), name) != 0) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "a node's name has at most %d bytes, and no control codes",
                       TR_NAME_SIZE - 1);
    }
    if (!type) {
        return tr_fail(error, TR_ERR_FORMAT, "[%s] needs a 'type', such as 'type = %s'",
                       heading->name, tr_node_types[0]->name);
    }
    preset->at = type;
    TR_TRY(tr_patch_add_node(patch, name, tr_ini_value(type, TR_INI_WORD), error));
    preset->headings[node] = heading;
    for (tr_param_id id = {node, 0};
         patch->nodes[node].type->find_plugin && id.index < TR_HOST_PARAMS; ++id.index) {
        tr_ini_entry *const entry =
            tr_ini_key(&preset->ini, heading, tr_patch_param(patch, id)->key);

        preset->at = entry;
        TR_TRY(entry ? tr_patch_parse(patch, id, tr_ini_value(entry, TR_INI_TEXT), error) : TR_OK);
    }
    return TR_OK;
}

static tr_status add_source(const tr_patch *patch, const char *name, tr_sources *sources,
                            tr_error *error)
{
    tr_nearest nearest = {.typed = name};

    for (size_t i = 0; i <= patch->node_count; ++i) {
        const bool is_input = i == patch->node_count;
        const char *const candidate = is_input ? "input" : patch->nodes[i].name;
        const tr_sources source = is_input ? TR_SOURCE_INPUT : TR_SOURCE(i);

        if (tr_names_match(name, candidate)) {
            if (*sources & source) {
                return tr_fail(error, TR_ERR_FORMAT, "'%s' is named twice; keep one", name);
            }
            *sources |= source;
            return TR_OK;
        }
        tr_nearest_consider(&nearest, candidate);
    }
    return tr_fail_unknown(error, "node", &nearest);
}

static tr_status read_sources(tr_patch *patch, size_t node, char *names, tr_error *error)
{
    static const char separators[] = " \t,+";
    tr_sources sources = 0;
    char *rest = NULL;

    /* A single name may hold spaces. */
    if (add_source(patch, names, &sources, NULL) != TR_OK) {
        for (const char *name = strtok_r(names, separators, &rest); name;
             name = strtok_r(NULL, separators, &rest)) {
            TR_TRY(add_source(patch, name, &sources, error));
        }
    }
    if (!sources) {
        return tr_fail(error, TR_ERR_FORMAT, "'from' needs the names of nodes, or 'input'");
    }
    patch->nodes[node].sources = sources;
    return TR_OK;
}

static tr_status read_file_key(const preset_text *preset, tr_param_id key, char *path,
                               tr_error *error)
{
    if (*preset->files && **preset->files && !tr_names_match(path, TR_SIMULATED_ROOM)) {
        return tr_edit_set_path(preset->patch, key, *(*preset->files)++, NULL, error);
    }
    for (;;) {
        TR_TRY(tr_edit_set_path(preset->patch, key, path, preset->ini.source, error));

        const char *const found = tr_patch_value(preset->patch, key)->path;

        if (!found || strcmp(found, TR_SIMULATED_ROOM) == 0 || access(found, R_OK) == 0) {
            return TR_OK;
        }
        if (!strchr(path, '\\')) {
            return tr_fail(error, TR_ERR_FILE,
                           "cannot read %s: %s; a path starts at the preset's folder", found,
                           strerror(errno));
        }

        /* It may have been typed on Windows. */
        for (char *backslash = path; (backslash = strchr(backslash, '\\'));) {
            *backslash = '/';
        }
    }
}

static tr_status find_key(const tr_patch *patch, size_t node, const char *name, tr_param_id *key,
                          tr_error *error)
{
    tr_nearest nearest = {.typed = name};

    if (tr_patch_find_in(patch, node, name, key, NULL) == TR_OK) {
        return TR_OK;
    }
    for (tr_param_id each = {node, 0}; each.index < tr_patch_param_count(patch, node);
         ++each.index) {
        tr_nearest_consider(&nearest, tr_patch_param(patch, each)->key);
    }
    for (const char *const *word = node == TR_PRESET ? PRESET_WORDS : NODE_WORDS; *word; ++word) {
        tr_nearest_consider(&nearest, *word);
    }
    return tr_fail_unknown(error, "key", &nearest);
}

static tr_status read_param(const preset_text *preset, size_t node, tr_ini_entry *entry,
                            tr_error *error)
{
    tr_param_id key;

    TR_TRY(find_key(preset->patch, node, entry->name, &key, error));

    const tr_param *const param = tr_patch_param(preset->patch, key);
    const tr_ini_form form = param->kind == TR_PARAM_LIST ? TR_INI_LIST : TR_INI_WORD;
    const tr_status status =
        param->kind == TR_PARAM_FILE
            ? read_file_key(preset, key, tr_ini_value(entry, TR_INI_TEXT), error)
            : tr_patch_parse(preset->patch, key, tr_ini_value(entry, form), error);

    if (status != TR_OK) {
        tr_error_prefix(error, "%s", param->key);
    }
    return status;
}

/* A plug-in and its preset decide what the other keys are, so they are read with the type. */
static bool is_read_with_type(const tr_node_type *type, const char *key)
{
    return tr_names_match(key, "type") ||
           (type->find_plugin && (tr_names_match(key, "plugin") || tr_names_match(key, "preset")));
}

/* TR_RIG_PARAMS for any other key. */
static tr_rig_param song_part(const char *key)
{
    tr_rig_param param = 0;

    while (param < TR_RIG_PARAMS && !((TR_SONG_PARTS & TR_SONG_PART(param)) &&
                                      tr_names_match(key, tr_rig_params[param].key))) {
        ++param;
    }
    return param;
}

/* A cabinet is a file; an amplifier is one if it lies beside the song. */
static tr_status read_song_key(const preset_text *preset, tr_ini_entry *entry, tr_error *error)
{
    const tr_rig_param param = song_part(entry->name);
    const char *const text = tr_ini_value(entry, TR_INI_TEXT);

    if (param == TR_RIG_TEMPO) {
        return tr_names_match(text, "off") ? TR_OK
                                           : tr_param_parse_number(&tr_rig_params[param], text,
                                                                   &preset->song->tempo_bpm, error);
    }
    if (!*text) {
        return tr_fail(error, TR_ERR_FORMAT, "'%s' needs a value, or 'none'", entry->name);
    }

    char *const source = preset->song->sources[param];

    tr_path_beside(preset->ini.source, text, source);
    if (*text == '~' || tr_names_match(text, "none") ||
        (param == TR_RIG_AMP && access(source, F_OK) != 0)) {
        snprintf(source, PATH_MAX, "%s", text);
    }
    return TR_OK;
}

static tr_status read_key(const preset_text *preset, size_t node, tr_ini_entry *entry,
                          tr_error *error)
{
    tr_patch *const patch = preset->patch;
    const bool in_preset = node == TR_PRESET;

    if (in_preset && !preset->is_amp && song_part(entry->name) < TR_RIG_PARAMS) {
        return preset->song ? read_song_key(preset, entry, error) : TR_OK;
    }
    if (in_preset && tr_names_match(entry->name, "name")) {
        tr_printable(tr_ini_value(entry, TR_INI_TEXT), patch->name, sizeof patch->name);
    } else if (in_preset && tr_names_match(entry->name, "description")) {
        tr_printable(tr_ini_value(entry, TR_INI_TEXT), patch->description,
                     sizeof patch->description);
    } else if (in_preset && tr_names_match(entry->name, "dry")) {
        TR_TRY(add_source(patch, tr_ini_value(entry, TR_INI_WORD), &patch->dry, error));
        patch->dry &= ~TR_SOURCE_INPUT;
    } else if (!in_preset && tr_names_match(entry->name, "from")) {
        return read_sources(patch, node, tr_ini_value(entry, TR_INI_WORD), error);
    } else if (in_preset ? !tr_names_match(entry->name, "format")
                         : !is_read_with_type(patch->nodes[node].type, entry->name)) {
        return read_param(preset, node, entry, error);
    }
    return TR_OK;
}

/* Outside a song that has an amplifier, such a name is a node's like any other. */
static bool is_amp_section(const tr_ini *ini, const tr_ini_entry *heading)
{
    return !heading->value && strncmp(heading->name, TR_AMP_PREFIX, strlen(TR_AMP_PREFIX)) == 0 &&
           tr_ini_key(ini, tr_ini_section(ini, "preset"), "amp");
}

static tr_status read_section(preset_text *preset, size_t node, tr_error *error)
{
    for (tr_ini_entry *entry = preset->headings[node];
         (entry = tr_ini_next_key(&preset->ini, entry));) {
        preset->at = entry;
        TR_TRY(read_key(preset, node, entry, error));
    }
    return TR_OK;
}

static tr_status read_patch(preset_text *preset, tr_error *error)
{
    const tr_ini *const ini = &preset->ini;
    tr_param_id culprit;

    /* All nodes first, as `from` may name a later one. */
    for (size_t i = 0; i < ini->count; ++i) {
        if (!ini->entries[i].value && &ini->entries[i] != preset->headings[TR_PRESET] &&
            is_amp_section(ini, &ini->entries[i]) == preset->is_amp) {
            TR_TRY(add_node(preset, &ini->entries[i], error));
        }
    }
    if (preset->patch->node_count == 0) {
        preset->at = preset->headings[TR_PRESET];
        return tr_fail(error, TR_ERR_FORMAT,
                       "the preset has no node; add a [section] with a 'type'");
    }
    TR_TRY(read_section(preset, TR_PRESET, error));
    for (size_t node = 0; node < preset->patch->node_count; ++node) {
        TR_TRY(read_section(preset, node, error));
    }
    if (tr_patch_check(preset->patch, &culprit, error) == TR_OK) {
        return TR_OK;
    }
    preset->at = tr_ini_key(
        ini, preset->headings[culprit.node],
        culprit.index == TR_PARAM_FROM ? "from" : tr_patch_param(preset->patch, culprit)->key);
    preset->at = preset->at ? preset->at : preset->headings[culprit.node];
    return TR_ERR_FORMAT;
}

/* Goes on from a song's preset to the amplifier that it spells out, if any. */
static tr_status read_amp(preset_text *preset, tr_error *error)
{
    const tr_ini *const ini = &preset->ini;

    for (preset->at = ini->entries; !is_amp_section(ini, preset->at);) {
        if (++preset->at == ini->entries + ini->count) {
            return TR_OK;
        }
    }
    if (!(preset->headings[TR_PRESET] = tr_ini_section(ini, TR_AMP_PREFIX "preset"))) {
        return tr_fail(error, TR_ERR_FORMAT, "an amplifier's nodes need a section [amp.preset]");
    }
    if (!(preset->patch = preset->song->amp = tr_patch_new())) {
        return tr_fail_memory(error);
    }
    preset->is_amp = true;
    tr_printable(preset->song->sources[TR_SLOT_AMP], preset->patch->name,
                 sizeof preset->patch->name);
    return read_patch(preset, error);
}

static tr_status read_preset(preset_text *preset, const char *text, const char *path,
                             tr_error *error)
{
    TR_TRY(tr_ini_parse(text, path, &preset->ini, error));
    TR_TRY(tr_ini_check_format(&preset->ini, "preset", TR_PRESET_FORMAT, error));
    tr_edit_name_after_file(preset->patch, path);
    preset->headings[TR_PRESET] = tr_ini_section(&preset->ini, "preset");

    /* The parts are known even if a file that the song names is missing. */
    for (tr_ini_entry *key = preset->headings[TR_PRESET];
         preset->song && (key = tr_ini_next_key(&preset->ini, key));) {
        preset->song->parts |= TR_SONG_PART(song_part(key->name)) & TR_SONG_PARTS;
    }
    if (read_patch(preset, error) != TR_OK || (preset->song && read_amp(preset, error) != TR_OK)) {
        return tr_ini_blame(&preset->ini, preset->at, error);
    }
    return TR_OK;
}

static tr_status parse(const char *text, const char *path, const char *const *files,
                       tr_patch **patch, tr_song_keys *song, tr_error *error)
{
    *patch = tr_patch_new();

    preset_text preset = {.patch = *patch, .song = song, .files = &files};
    const tr_status status =
        *patch ? read_preset(&preset, text, path, error) : tr_fail_memory(error);

    tr_ini_free(&preset.ini);
    if (status != TR_OK) {
        tr_patch_free(*patch);
        *patch = NULL;
    }
    return status;
}

tr_status tr_preset_parse_moved(const char *text, const char *path, const char *const *files,
                                tr_patch **patch, tr_error *error)
{
    return parse(text, path, files, patch, NULL, error);
}

tr_status tr_preset_parse(const char *text, const char *path, tr_patch **patch, tr_error *error)
{
    return parse(text, path, NULL, patch, NULL, error);
}

tr_status tr_preset_read_song(const char *path, tr_patch **patch, tr_song_keys *song,
                              tr_error *error)
{
    char *text = NULL;

    *patch = NULL;
    TR_TRY(tr_text_read(path, &text, error));

    const tr_status status = parse(text, path, NULL, patch, song, error);

    free(text);
    return status;
}

tr_status tr_preset_read(const char *path, tr_patch **patch, tr_error *error)
{
    return tr_preset_read_song(path, patch, NULL, error);
}
