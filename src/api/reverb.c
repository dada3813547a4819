#include <tailroom/reverb.h>

#include "api/macros.h"
#include "base/maths.h"
#include "engine/knobs.h"
#include "engine/nodes/convolver.h"
#include "engine/player.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    IDS_A_GROUP = 256, /* the macros are the first group, then the preset and each node */
    FIRST_NODE_GROUP = 2,
};

_Static_assert((int)TR_REVERB_NAME_SIZE == TR_PARAM_NAME_SIZE, "the public size is fixed");

struct tr_reverb {
    tr_player *player;
    tr_engine *engine;
    tr_macros *macros;
    tr_notices notices;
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

/* The caller sets the mix only after this, so it is not known that there will be dry sound. */
static tr_status from_whole_response(const char *path, tr_patch **patch, tr_error *error)
{
    tr_param_id id;

    TR_TRY(from_response(path, patch, error));
    return tr_edit_set(*patch, "ir.direct", "on", &id, error);
}

static const tr_patch *patch_of(tr_reverb *reverb)
{
    return tr_player_build(reverb->player)->patch;
}

static tr_status build(tr_reverb *reverb, patch_source *source, const char *name, double rate_hz,
                       size_t block_frames, tr_patch **patch, tr_error *error)
{
    const tr_player_setup setup = {
        .rate_hz = rate_hz,
        .block_frames = tr_min_size(block_frames, TR_MAX_BLOCK),
        .mode = TR_ENGINE_EMBEDDED,
        .notices = &reverb->notices,
    };

    if (!(rate_hz >= TR_MIN_RATE_HZ && rate_hz <= TR_MAX_RATE_HZ)) {
        return tr_fail(error, TR_ERR_LIMIT, "a rate of %g Hz is outside %d to %d", rate_hz,
                       TR_MIN_RATE_HZ, TR_MAX_RATE_HZ);
    }
    if (!name || !*name) {
        return tr_fail(error, TR_ERR_VALUE, "no preset or file was named");
    }
    TR_TRY(source(name, patch, error));
    TR_TRY(tr_edit_finish(*patch, &reverb->notices, error));
    TR_TRY(tr_player_new(*patch, NULL, &setup, &reverb->player, error));
    reverb->engine = tr_player_engine(reverb->player);
    reverb->macros = tr_macros_new(tr_engine_events(reverb->engine));
    if (!reverb->macros) {
        return tr_fail_memory(error);
    }
    tr_macros_attach(reverb->macros, tr_player_controls(reverb->player), *patch);
    return TR_OK;
}

static tr_status open_reverb(patch_source *source, const char *name, double rate_hz,
                             size_t block_frames, tr_reverb **reverb, tr_error *error)
{
    tr_patch *patch = NULL;

    *reverb = calloc(1, sizeof(tr_reverb));

    const tr_status status =
        *reverb ? build(*reverb, source, name, rate_hz, block_frames, &patch, error)
                : tr_fail_memory(error);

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
    return open_reverb(from_whole_response, path, rate_hz, block_frames, reverb, error);
}

void tr_reverb_free(tr_reverb *reverb)
{
    if (reverb) {
        tr_macros_free(reverb->macros);
        tr_player_free(reverb->player);
        free(reverb);
    }
}

void tr_reverb_listen(tr_reverb *reverb, void (*hear)(void *context, const char *notice),
                      void *context)
{
    reverb->notices = (tr_notices){hear, context};
}

/*
 * The player's jobs run within its update. If they fail, it goes back to `before`. `edited` is NULL
 * for a load, which is measured before the macros reach it, lest its level depend on them.
 */
static tr_status finish_change(tr_reverb *reverb, const tr_patch *before, const tr_patch *patch,
                               const tr_param_id *edited, tr_error *error)
{
    const tr_status status = tr_player_update(reverb->player, error);
    tr_error later;

    if (status != TR_OK && tr_player_edit(reverb->player, TR_SLOT_EFFECT, before, NULL) != TR_OK) {
        return status;
    }
    tr_macros_attach(reverb->macros, tr_player_controls(reverb->player),
                     status == TR_OK && !edited ? patch : NULL);
    if (status == TR_OK && edited) {
        tr_macros_set_own(reverb->macros, *edited, tr_patch_value(patch, *edited)->number);
    }

    /* The change itself has been made by now, so a failure to follow the macros is a notice. */
    if (tr_player_update(reverb->player, &later) != TR_OK && status == TR_OK) {
        tr_notify(&reverb->notices, "%s", later.message);
    }
    return status;
}

static tr_status edit(tr_reverb *reverb, const tr_patch *before, const char *key, const char *value,
                      tr_patch **edited, tr_error *error)
{
    tr_param_id id;

    TR_TRY(tr_edit_copy_with(before, key, value, &reverb->notices, edited, &id, error));
    TR_TRY(tr_player_edit(reverb->player, TR_SLOT_EFFECT, *edited, error));
    return finish_change(reverb, before, *edited, &id, error);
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

static tr_status play(tr_reverb *reverb, const tr_patch *before, tr_patch *patch, tr_error *error)
{
    TR_TRY(tr_edit_finish(patch, &reverb->notices, error));
    TR_TRY(tr_player_load(reverb->player, TR_SLOT_EFFECT, patch, error));
    return finish_change(reverb, before, patch, NULL, error);
}

/* Plays `patch` if its reading, whose result is `status`, went well. Frees it either way. */
static tr_status load(tr_reverb *reverb, tr_status status, tr_patch *patch, tr_error *error)
{
    tr_patch *const before = tr_patch_copy(patch_of(reverb));

    if (status == TR_OK) {
        status = before && patch ? play(reverb, before, patch, error) : tr_fail_memory(error);
    }
    tr_patch_free(before);
    tr_patch_free(patch);
    return status;
}

tr_status tr_reverb_load(tr_reverb *reverb, const char *path, tr_error *error)
{
    tr_patch *patch = NULL;

    if (!path || !*path) {
        return tr_fail(error, TR_ERR_VALUE, "no file was named");
    }

    const char *const extension = strrchr(path, '.');
    const tr_status status = extension && strcasecmp(extension, ".ini") == 0
                                 ? tr_preset_read(path, &patch, error)
                                 : from_response(path, &patch, error);

    return load(reverb, status, patch, error);
}

tr_status tr_reverb_restore(tr_reverb *reverb, const char *state, const char *const *files,
                            tr_error *error)
{
    tr_patch *patch = NULL;
    const tr_status status =
        tr_preset_parse_moved(state ? state : "", "state", files, &patch, error);

    return load(reverb, status, patch, error);
}

tr_status tr_reverb_restart(tr_reverb *reverb, tr_error *error)
{
    for (tr_reverb_id macro = 0; macro < TR_MACROS; ++macro) {
        tr_reverb_turn(reverb, macro, (double)NAN);
    }

    const tr_status status = load(reverb, TR_OK, tr_patch_copy(patch_of(reverb)), error);

    tr_reverb_reset(reverb);
    return status;
}

tr_status tr_reverb_save(tr_reverb *reverb, char **state, tr_error *error)
{
    tr_patch *const patch = tr_macros_copy_without(reverb->macros, patch_of(reverb));

    *state = NULL;
    if (!patch) {
        return tr_fail_memory(error);
    }
    tr_patch_release_holds(patch);

    const tr_status status = tr_preset_format(patch, state, error);

    tr_patch_free(patch);
    return status;
}

const char *tr_reverb_file(tr_reverb *reverb, size_t index)
{
    const tr_patch *const patch = patch_of(reverb);

    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(patch, &id);) {
        const char *const path = tr_patch_value(patch, id)->path;

        if (path && strcmp(path, TR_SIMULATED_ROOM) != 0 && index-- == 0) {
            return path;
        }
    }
    return NULL;
}

static tr_reverb_id public_id(tr_param_id id)
{
    const size_t group = id.node == TR_PRESET ? FIRST_NODE_GROUP - 1 : FIRST_NODE_GROUP + id.node;

    return (tr_reverb_id)(group * IDS_A_GROUP + id.index);
}

/* One that is no parameter's gives a node that no patch has. */
static tr_param_id inner_id(tr_reverb_id id)
{
    const size_t group = id / IDS_A_GROUP;

    if (group == FIRST_NODE_GROUP - 1) {
        return (tr_param_id){TR_PRESET, id % IDS_A_GROUP};
    }

    const bool is_node = group >= FIRST_NODE_GROUP && group < FIRST_NODE_GROUP + TR_MAX_NODES;

    return (tr_param_id){is_node ? group - FIRST_NODE_GROUP : SIZE_MAX, id % IDS_A_GROUP};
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

/* A reshaped response was measured, and a network reaches what its range allows. */
static double time_reached(tr_reverb *reverb, tr_preset_param which)
{
    const tr_build *const build = tr_player_build(reverb->player);
    const tr_prepared *const reshaped = tr_build_reshaped(build);

    if (reshaped) {
        return which == TR_PRESET_RT ? reshaped->reached.rt_s : reshaped->reached.edt_s;
    }
    return tr_knob_of(build->patch, (tr_param_id){TR_PRESET, which}).value;
}

double tr_reverb_get(tr_reverb *reverb, tr_reverb_id id)
{
    const tr_patch *const patch = patch_of(reverb);
    const tr_param_id inner = inner_id(id);

    if (id == TR_REVERB_RT || id == TR_REVERB_EDT) {
        return time_reached(reverb, id == TR_REVERB_RT ? TR_PRESET_RT : TR_PRESET_EDT);
    }
    if (id < TR_MACROS) {
        return tr_macros_get(reverb->macros, id);
    }
    if ((inner.node >= patch->node_count && inner.node != TR_PRESET) ||
        inner.index >= tr_patch_param_count(patch, inner.node)) {
        return (double)NAN;
    }

    const tr_knob knob = tr_knob_of(patch, inner);

    return knob.turnable ? knob.value : (double)NAN;
}

tr_status tr_reverb_update(tr_reverb *reverb, tr_error *error)
{
    const tr_status status = tr_player_update(reverb->player, error);

    tr_macros_notify_idle(reverb->macros, &reverb->notices);
    return status;
}

size_t tr_reverb_tail_frames(const tr_reverb *reverb)
{
    return tr_player_tail_frames(reverb->player);
}

bool tr_reverb_turn(tr_reverb *reverb, tr_reverb_id id, double value)
{
    if (id < TR_MACROS) {
        tr_macros_set(reverb->macros, id, value);
    } else if (!tr_engine_turn(reverb->engine, inner_id(id), value)) {
        return false;
    }
    if (id == TR_REVERB_BYPASS) {
        tr_engine_turn(reverb->engine, (tr_param_id){TR_RIG, TR_RIG_BYPASS},
                       tr_macros_get(reverb->macros, id) == 1.0);
    } else if (id == TR_REVERB_LOW_CUT_HZ || id == TR_REVERB_HIGH_CUT_HZ) {
        tr_voices_set_cut(tr_engine_voices(reverb->engine, TR_SLOT_EFFECT),
                          id == TR_REVERB_LOW_CUT_HZ ? TR_LOW_CUT : TR_HIGH_CUT,
                          isnan(value) ? tr_macro_params[id].initial
                                       : tr_macros_get(reverb->macros, id));
    }
    tr_macros_apply(reverb->macros, true);
    return true;
}

void tr_reverb_reset(tr_reverb *reverb)
{
    tr_engine_reset(reverb->engine);
}

void tr_reverb_run(tr_reverb *reverb, const float *in_left, const float *in_right, float *out_left,
                   float *out_right, size_t frames)
{
    tr_macros_apply(reverb->macros, false);
    tr_engine_run(reverb->engine, (const float *const[]){in_left, in_right}, TR_SIDES,
                  (float *const[]){out_left, out_right}, frames);
}
