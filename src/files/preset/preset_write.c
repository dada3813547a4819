#include "files/preset/preset_file.h"

#include "base/names.h"
#include "base/printable.h"
#include "engine/nodes/convolver.h"
#include "files/preset/ini_draft.h"

#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum {
    LINE_WIDTH = 80 /* a list goes on below after this */
};

static const tr_song_keys NO_SONG;

static void write_list(FILE *stream, const char *key, const tr_value *value)
{
    char number[TR_QUANTITY_SIZE];
    int column = fprintf(stream, "%s =", key);

    for (size_t i = 0; i < value->count; ++i) {
        if (column > LINE_WIDTH) {
            column = fprintf(stream, "\n   ");
        }
        column += fprintf(stream, " %s", tr_quantity_write(value->list[i], number));
    }
    fputc('\n', stream);
}

/* The rest of `path` after `folder`, by whichever name it reaches that; or NULL. */
static const char *path_within(const char *path, const struct stat *folder)
{
    const char *rest = NULL;

    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char above[PATH_MAX];
        struct stat info;

        snprintf(above, sizeof above, "%.*s", (int)(slash + 1 - path), path);
        if (stat(above, &info) == 0 && info.st_dev == folder->st_dev &&
            info.st_ino == folder->st_ino) {
            rest = slash + 1;
        }
    }
    return rest;
}

static void write_path(const tr_ini_draft *draft, const char *key, const char *path,
                       const struct stat *folder)
{
    const char *const rest = folder ? path_within(path, folder) : NULL;
    const bool reads_as_more = rest && (*rest == '~' || tr_names_match(rest, TR_SIMULATED_ROOM));
    char text[PATH_MAX];

    snprintf(text, sizeof text, "%s%s", reads_as_more ? "./" : "", rest ? rest : path);
    tr_ini_draft_text(draft, key, text);
}

/* Only what differs from the key's initial value, and always the mix and a chosen plug-in. */
static void write_keys(const tr_ini_draft *draft, const tr_patch *patch, size_t node,
                       const struct stat *folder)
{
    for (tr_param_id key = {node, 0}; key.index < tr_patch_param_count(patch, node); ++key.index) {
        const tr_param *const param = tr_patch_param(patch, key);
        const tr_value *const value = tr_patch_value(patch, key);
        const bool always = node == TR_PRESET
                                ? key.index == TR_PRESET_MIX
                                : patch->nodes[node].type->plugin && key.index == TR_HOST_PLUGIN;
        char text[TR_QUANTITY_SIZE];

        if (!always && tr_values_equal(value, &(tr_value){.number = param->initial})) {
            continue;
        }
        if (param->kind == TR_PARAM_LIST) {
            write_list(draft->stream, param->key, value);
        } else if (param->kind == TR_PARAM_FILE) {
            write_path(draft, param->key, value->path, folder);
        } else if (param->kind == TR_PARAM_NUMBER) {
            tr_ini_draft_text(draft, param->key, tr_quantity_write(value->number, text));
        } else {
            tr_ini_draft_text(draft, param->key, tr_patch_show_number(param, value->number, text));
        }
    }
}

static void write_sources(FILE *stream, const tr_patch *patch, const char *key, tr_sources sources)
{
    fprintf(stream, "%s =%s", key, sources & TR_SOURCE_INPUT ? " input" : "");
    for (size_t i = 0; i < patch->node_count; ++i) {
        if (!(sources & TR_SOURCE(i))) {
            continue;
        }
        fputc(' ', stream);
        for (const char *at = patch->nodes[i].name; *at; ++at) {
            fputc(*at == ' ' ? '-' : *at, stream);
        }
    }
    fputc('\n', stream);
}

static tr_status check_path(const char *path, tr_error *error)
{
    char shown[PATH_MAX];

    if (path && strcmp(tr_printable(path, shown, sizeof shown), path) != 0) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "a preset cannot name %s, as that is not plain UTF-8; rename the file",
                       shown);
    }
    return TR_OK;
}

static tr_status check_paths(const tr_patch *patch, tr_error *error)
{
    for (tr_param_id key = TR_FIRST_PARAM; tr_patch_next_param(patch, &key);) {
        TR_TRY(check_path(tr_patch_value(patch, key)->path, error));
    }
    return TR_OK;
}

static void write_song_keys(const tr_ini_draft *draft, const tr_song_keys *song,
                            const struct stat *folder)
{
    char number[TR_QUANTITY_SIZE];

    if (song->parts & TR_SONG_PART(TR_RIG_TEMPO)) {
        tr_ini_draft_text(draft, tr_rig_params[TR_RIG_TEMPO].key,
                          song->tempo_bpm > 0.0 ? tr_quantity_write(song->tempo_bpm, number)
                                                : "off");
    }
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        if (song->parts & TR_SONG_PART(slot)) {
            write_path(draft, tr_rig_params[slot].key,
                       *song->sources[slot] ? song->sources[slot] : "none", folder);
        }
    }
}

/* What follows the first keys of [preset]. `prefix` stands before the name of each section. */
static void write_patch(const tr_ini_draft *draft, const tr_patch *patch, const char *prefix,
                        const struct stat *folder)
{
    write_keys(draft, patch, TR_PRESET, folder);
    if (patch->dry) {
        write_sources(draft->stream, patch, "dry", patch->dry);
    }

    for (size_t node = 0; node < patch->node_count; ++node) {
        fprintf(draft->stream, "\n[%s%s]\ntype = %s\n", prefix, patch->nodes[node].name,
                patch->nodes[node].type->name);
        if (patch->nodes[node].sources != (node == 0 ? TR_SOURCE_INPUT : TR_SOURCE(node - 1))) {
            write_sources(draft->stream, patch, "from", patch->nodes[node].sources);
        }
        write_keys(draft, patch, node, folder);
    }
}

/* `folder` is the one that paths may start at, or NULL. */
static tr_status draft_preset(const tr_patch *patch, const tr_song_keys *song,
                              const struct stat *folder, tr_ini_draft *draft, tr_error *error)
{
    const tr_patch *const amp = song->parts & TR_SONG_PART(TR_RIG_AMP) ? song->amp : NULL;

    TR_TRY(check_paths(patch, error));
    TR_TRY(amp ? check_paths(amp, error) : TR_OK);
    for (size_t i = 0; (song->parts & TR_SONG_PART(TR_RIG_AMP)) && i < patch->node_count; ++i) {
        if (strncmp(patch->nodes[i].name, TR_AMP_PREFIX, strlen(TR_AMP_PREFIX)) == 0) {
            return tr_fail(error, TR_ERR_FORMAT, "in a song, the node '%s' needs another name",
                           patch->nodes[i].name);
        }
    }
    TR_TRY(song->parts & TR_SONG_PART(TR_RIG_CABINET)
               ? check_path(song->sources[TR_SLOT_CABINET], error)
               : TR_OK);
    TR_TRY(tr_ini_draft_open(draft, error));

    fprintf(draft->stream, "[preset]\nformat = %d\n", TR_PRESET_FORMAT);
    tr_ini_draft_text(draft, "name", patch->name);
    if (*patch->description) {
        tr_ini_draft_text(draft, "description", patch->description);
    }
    write_song_keys(draft, song, folder);
    write_patch(draft, patch, "", folder);
    if (amp) {
        fputs("\n[" TR_AMP_PREFIX "preset]\n", draft->stream);
        write_patch(draft, amp, TR_AMP_PREFIX, folder);
    }
    return TR_OK;
}

tr_status tr_preset_write_song(const char *path, const tr_patch *patch, const tr_song_keys *song,
                               tr_error *error)
{
    tr_ini_draft draft;
    char copy[PATH_MAX];
    struct stat folder;

    snprintf(copy, sizeof copy, "%s", path);
    TR_TRY(draft_preset(patch, song, stat(dirname(copy), &folder) == 0 ? &folder : NULL, &draft,
                        error));
    return tr_ini_draft_save(&draft, path, error);
}

tr_status tr_preset_write(const char *path, const tr_patch *patch, tr_error *error)
{
    return tr_preset_write_song(path, patch, &NO_SONG, error);
}

tr_status tr_preset_format(const tr_patch *patch, char **text, tr_error *error)
{
    tr_ini_draft draft;

    TR_TRY(draft_preset(patch, &NO_SONG, NULL, &draft, error));
    return tr_ini_draft_close(&draft, text, error);
}
