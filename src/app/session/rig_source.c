#include "app/session/rig_source.h"

#include "base/names.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"
#include "files/text/output_file.h"
#include "lv2host/lv2host.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A patch of one node, which is named after its type. */
static tr_status host_plugin(const char *plugin, tr_patch **amp, tr_error *error)
{
    *amp = tr_patch_new();
    TR_TRY(*amp ? tr_patch_add_node(*amp, "lv2", "lv2", error) : tr_fail_memory(error));
    TR_TRY(tr_patch_parse(*amp, (tr_param_id){0, TR_HOST_PLUGIN}, plugin, error));
    snprintf((*amp)->name, TR_NAME_SIZE, "%s", (*amp)->nodes[0].type->summary);
    return TR_OK;
}

/* The patch is named after the source, and is yet to be finished. */
static tr_status find_amp(const char *source, tr_patch **amp, tr_error *error)
{
    tr_preset_entry preset;

    if (tr_names_match(tr_path_extension(source), "nam")) {
        TR_TRY(host_plugin(TR_LV2_NAM, amp, error));
        tr_edit_name_after_file(*amp, source);
        return tr_edit_set(*amp, "lv2.model", source, &(tr_param_id){0}, error);
    }

    /* What is neither a preset nor a file is a plug-in; a word that is none either is a slip. */
    const tr_status status = tr_catalogue_find(source, &preset, error);

    if (status != TR_OK || access(preset.path, F_OK) != 0) {
        tr_error fault;

        if (host_plugin(source, amp, &fault) == TR_OK) {
            return TR_OK;
        }
        if (fault.status != TR_ERR_VALUE) {
            return tr_fail(error, fault.status, "%s", fault.message);
        }
        tr_patch_free(*amp);
        *amp = NULL;
        TR_TRY(status);
    }
    TR_TRY(tr_preset_read(preset.path, amp, error));
    memcpy((*amp)->name, preset.name, sizeof preset.name);
    return TR_OK;
}

/* The patch is a copy of `unread`, or for NULL comes from the source. */
static tr_status read_amp(const char *source, const tr_patch *unread, const tr_notices *notices,
                          tr_patch **amp, tr_error *error)
{
    *amp = unread ? tr_patch_copy(unread) : NULL;
    TR_TRY(*amp ? TR_OK : unread ? tr_fail_memory(error) : find_amp(source, amp, error));
    tr_patch_make_whole(*amp);
    return tr_edit_finish(*amp, notices, error);
}

tr_status tr_rig_read(tr_slot slot, const char *source, bool raw, const tr_notices *notices,
                      tr_patch **patch, tr_error *error)
{
    *patch = NULL;
    if (slot == TR_SLOT_CABINET) {
        return tr_edit_new_cabinet(source, raw, notices, patch, error);
    }

    const tr_status status =
        tr_names_match(source, "none") ? TR_OK : read_amp(source, NULL, notices, patch, error);

    if (status != TR_OK) {
        tr_patch_free(*patch);
        *patch = NULL;
    }
    return status;
}

tr_status tr_rig_read_song(const tr_song_keys *song, unsigned wanted, bool raw,
                           const tr_notices *notices, tr_rig *rig, tr_error *error)
{
    tr_status status = TR_OK;

    for (tr_slot slot = 0; status == TR_OK && slot < TR_RIG_SLOTS; ++slot) {
        if (song->parts & wanted & TR_SONG_PART(slot)) {
            status = slot == TR_SLOT_AMP && song->amp
                         ? read_amp("", song->amp, notices, &rig->patches[slot], error)
                         : tr_rig_read(slot, song->sources[slot], raw, notices, &rig->patches[slot],
                                       error);
        }
        if (status != TR_OK) {
            tr_error_prefix(error, "the song's %s", tr_rig_params[slot].key);
        }
    }
    if (song->parts & wanted & TR_SONG_PART(TR_RIG_TEMPO)) {
        rig->values[TR_RIG_TEMPO] = song->tempo_bpm;
    }
    return status;
}

bool tr_rig_patches_agree(const tr_patch *a, const tr_patch *b)
{
    return a && b ? tr_patches_agree(a, b, TR_ALL_CHANGES) : a == b;
}

const char *tr_rig_source(const tr_rig *rig, tr_slot slot, char source[PATH_MAX])
{
    const tr_patch *const patch = rig->patches[slot];

    snprintf(source, PATH_MAX, "%s", patch && slot == TR_SLOT_AMP ? patch->name : "");
    for (size_t i = 0; patch && slot == TR_SLOT_CABINET && i < tr_patch_param_count(patch, 0);
         ++i) {
        const char *const path = tr_patch_value(patch, (tr_param_id){0, i})->path;
        const size_t used = strlen(source);

        if (path) {
            snprintf(source + used, PATH_MAX - used, "%s%s", used > 0 ? "," : "", path);
        }
    }
    return source;
}
