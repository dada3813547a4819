#include <tailroom/reverb.h>

#include "base/maths.h"
#include "engine/knobs.h"
#include "engine/player.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <stdlib.h>

enum {
    IDS_A_NODE = 256 /* those of the preset come first */
};

_Static_assert((int)TR_REVERB_RT == TR_PRESET_RT && (int)TR_REVERB_EDT == TR_PRESET_EDT &&
                   (int)TR_REVERB_MIX == TR_PRESET_MIX &&
                   (int)TR_REVERB_LEVEL_DB == TR_PRESET_LEVEL &&
                   (int)TR_REVERB_NAME_SIZE == TR_PARAM_NAME_SIZE,
               "the released numbers are fixed");

struct tr_reverb {
    tr_player *player;
    tr_engine *engine;
};

typedef tr_status patch_source(const char *name, tr_patch **patch, tr_error *error);

static tr_status from_preset(const char *name, tr_patch **patch, tr_error *error)
{
    tr_preset_entry entry;

    TR_TRY(tr_catalogue_find(name, &entry, error));
    return tr_preset_read(entry.path, patch, error);
}

static tr_status from_response(const char *path, tr_patch **patch, tr_error *error)
{
    TR_TRY(tr_edit_new_convolver(patch, error));
    return tr_edit_set_response(*patch, path, error);
}

static tr_status build(tr_reverb *reverb, patch_source *source, const char *name,
                       const tr_player_setup *setup, tr_patch **patch, tr_error *error)
{
    if (!(setup->rate_hz >= TR_MIN_RATE_HZ && setup->rate_hz <= TR_MAX_RATE_HZ)) {
        return tr_fail(error, TR_ERR_LIMIT, "a rate of %g Hz is outside %d to %d", setup->rate_hz,
                       TR_MIN_RATE_HZ, TR_MAX_RATE_HZ);
    }
    if (!name || !*name) {
        return tr_fail(error, TR_ERR_VALUE, "no preset or file was named");
    }
    TR_TRY(source(name, patch, error));
    TR_TRY(tr_edit_finish(*patch, NULL, error));
    TR_TRY(tr_player_new(*patch, NULL, setup, &reverb->player, error));
    reverb->engine = tr_player_engine(reverb->player);
    return TR_OK;
}

static tr_status open_reverb(patch_source *source, const char *name, double rate_hz,
                             size_t block_frames, tr_reverb **reverb, tr_error *error)
{
    const tr_player_setup setup = {
        .rate_hz = rate_hz,
        .block_frames = tr_min_size(block_frames, TR_MAX_BLOCK),
        .mode = TR_ENGINE_EMBEDDED,
    };
    tr_patch *patch = NULL;

    *reverb = calloc(1, sizeof(tr_reverb));

    const tr_status status =
        *reverb ? build(*reverb, source, name, &setup, &patch, error) : tr_fail_memory(error);

    tr_patch_free(patch);
    if (status != TR_OK) {
        tr_reverb_free(*reverb);
        *reverb = NULL;
    }
    return status;
}

tr_status tr_reverb_from_preset(const char *preset, double rate_hz, size_t block_frames,
                                tr_reverb **reverb, tr_error *error)
{
    return open_reverb(from_preset, preset, rate_hz, block_frames, reverb, error);
}

tr_status tr_reverb_from_response(const char *path, double rate_hz, size_t block_frames,
                                  tr_reverb **reverb, tr_error *error)
{
    return open_reverb(from_response, path, rate_hz, block_frames, reverb, error);
}

void tr_reverb_free(tr_reverb *reverb)
{
    if (reverb) {
        tr_player_free(reverb->player);
        free(reverb);
    }
}

static const tr_patch *patch_of(tr_reverb *reverb)
{
    return tr_player_build(reverb->player)->patch;
}

/* The player's jobs run within its update. If they fail, it goes back to `before`. */
static tr_status finish_change(tr_reverb *reverb, const tr_patch *before, tr_error *error)
{
    const tr_status status = tr_player_update(reverb->player, error);

    if (status != TR_OK && tr_player_edit(reverb->player, before, NULL) == TR_OK) {
        tr_player_update(reverb->player, NULL);
    }
    return status;
}

static tr_status edit(tr_reverb *reverb, const tr_patch *before, const char *key, const char *value,
                      tr_patch **edited, tr_error *error)
{
    tr_param_id id;

    TR_TRY(tr_edit_copy_with(before, key, value, NULL, edited, &id, error));
    TR_TRY(tr_player_edit(reverb->player, *edited, error));
    return finish_change(reverb, before, error);
}

tr_status tr_reverb_set(tr_reverb *reverb, const char *key, const char *value, tr_error *error)
{
    tr_patch *const before = tr_patch_copy(patch_of(reverb));
    tr_patch *edited = NULL;
    const tr_status status =
        before ? edit(reverb, before, key, value, &edited, error) : tr_fail_memory(error);

    tr_patch_free(edited);
    tr_patch_free(before);
    return status;
}

static tr_status load(tr_reverb *reverb, const tr_patch *before, const char *state,
                      tr_patch **loaded, tr_error *error)
{
    TR_TRY(tr_preset_parse(state ? state : "", "state", loaded, error));
    TR_TRY(tr_edit_finish(*loaded, NULL, error));
    TR_TRY(tr_player_load(reverb->player, TR_SLOT_EFFECT, *loaded, error));
    return finish_change(reverb, before, error);
}

tr_status tr_reverb_restore(tr_reverb *reverb, const char *state, tr_error *error)
{
    tr_patch *const before = tr_patch_copy(patch_of(reverb));
    tr_patch *loaded = NULL;
    const tr_status status =
        before ? load(reverb, before, state, &loaded, error) : tr_fail_memory(error);

    tr_patch_free(loaded);
    tr_patch_free(before);
    return status;
}

tr_status tr_reverb_save(tr_reverb *reverb, char **state, tr_error *error)
{
    tr_patch *const patch = tr_patch_copy(patch_of(reverb));

    *state = NULL;
    if (!patch) {
        return tr_fail_memory(error);
    }
    tr_patch_release_holds(patch);

    const tr_status status = tr_preset_format(patch, state, error);

    tr_patch_free(patch);
    return status;
}

static tr_reverb_id public_id(tr_param_id id)
{
    return (tr_reverb_id)((id.node == TR_PRESET ? 0 : id.node + 1) * IDS_A_NODE + id.index);
}

/* One that does not exist gives a node that no patch has. */
static tr_param_id inner_id(tr_reverb_id id)
{
    const size_t node = id / IDS_A_NODE;

    return (tr_param_id){node == 0 ? TR_PRESET : (node <= TR_MAX_NODES ? node - 1 : SIZE_MAX),
                         id % IDS_A_NODE};
}

bool tr_reverb_describe(tr_reverb *reverb, size_t index, tr_reverb_param *param)
{
    static const tr_reverb_kind kinds[] = {
        [TR_PARAM_NUMBER] = TR_REVERB_NUMBER, [TR_PARAM_SWITCH] = TR_REVERB_SWITCH,
        [TR_PARAM_CHOICE] = TR_REVERB_CHOICE, [TR_PARAM_LIST] = TR_REVERB_TEXT,
        [TR_PARAM_FILE] = TR_REVERB_TEXT,
    };
    const tr_patch *const patch = patch_of(reverb);
    tr_param_id id = TR_FIRST_PARAM;

    for (size_t i = 0; i < index; ++i) {
        if (!tr_patch_next_param(patch, &id)) {
            return false;
        }
    }

    const tr_knob knob = tr_knob_of(patch, id);

    *param = (tr_reverb_param){
        .id = public_id(id),
        .summary = knob.param->summary,
        .kind = kinds[knob.param->kind],
        .unit = knob.range.unit == TR_UNIT_FRACTION ? "" : tr_unit_symbol(knob.range.unit),
        .min = knob.range.min,
        .max = knob.range.max,
        .logarithmic = knob.param->curve == TR_CURVE_LOG,
        .realtime = knob.param->change != TR_CHANGE_REBUILD,
        .choices = knob.param->choices,
    };
    tr_patch_param_name(patch, id, param->name);
    return true;
}

tr_status tr_reverb_find(tr_reverb *reverb, const char *key, tr_reverb_id *id, tr_error *error)
{
    tr_param_id found;

    TR_TRY(tr_patch_find(patch_of(reverb), key, &found, error));
    *id = public_id(found);
    return TR_OK;
}

double tr_reverb_get(tr_reverb *reverb, tr_reverb_id id)
{
    const tr_patch *const patch = patch_of(reverb);
    const tr_param_id inner = inner_id(id);

    if ((inner.node >= patch->node_count && inner.node != TR_PRESET) ||
        inner.index >= tr_patch_param_count(patch, inner.node)) {
        return (double)NAN;
    }

    const tr_knob knob = tr_knob_of(patch, inner);

    return knob.offered ? knob.value : (double)NAN;
}

tr_status tr_reverb_update(tr_reverb *reverb, tr_error *error)
{
    return tr_player_update(reverb->player, error);
}

size_t tr_reverb_tail_frames(const tr_reverb *reverb)
{
    return tr_player_tail_frames(reverb->player);
}

bool tr_reverb_turn(tr_reverb *reverb, tr_reverb_id id, double value)
{
    return tr_graph_set(tr_voices_current(tr_engine_voices(reverb->engine, TR_SLOT_EFFECT)),
                        inner_id(id), value);
}

void tr_reverb_reset(tr_reverb *reverb)
{
    tr_engine_reset(reverb->engine);
}

void tr_reverb_run(tr_reverb *reverb, const float *in_left, const float *in_right, float *out_left,
                   float *out_right, size_t frames)
{
    tr_engine_run(reverb->engine, (const float *const[]){in_left, in_right}, TR_SIDES,
                  (float *const[]){out_left, out_right}, frames);
}
