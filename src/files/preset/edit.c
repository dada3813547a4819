#include "files/preset/edit.h"

#include "acoustics/playback/loudness.h"
#include "acoustics/sweep/simulated_room.h"
#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "engine/ir.h"
#include "engine/knobs.h"
#include "engine/levels.h"
#include "engine/nodes/convolver.h"
#include "engine/outline.h"
#include "files/audio/response_file.h"
#include "files/text/path.h"
#include "files/text/user_folders.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const double SIMULATED_RATE_HZ = 48000.0;
static const double REACH_ROUNDING = 0.01; /* so that a limit may be typed as it is shown */
static const double NOTABLE_DELAY_S = 0.0015;
static const double NOTABLE_SWELL_S = 0.3;
static const double NOTABLE_CUT_S = 0.03;
static const double NOTABLE_ROOM_CUT_S = 0.1;
static const double NOTABLE_LOSS_DB = 3.0;
static const double PLAIN_ROOM_DB = -14.0; /* of late energy; a doubtful file gets no notice */
static const tr_param_id MIX = {TR_PRESET, TR_PRESET_MIX};
static const tr_param_id DIRECT = {0, TR_CONVOLVER_DIRECT};
static const tr_param_id LEAD = {0, TR_CONVOLVER_LEAD};

tr_status tr_edit_new_convolver(tr_patch **patch, tr_error *error)
{
    *patch = tr_patch_new();
    if (!*patch) {
        return tr_fail_memory(error);
    }
    tr_patch_set_number(*patch, MIX, (double)NAN);
    TR_TRY(tr_patch_add_node(*patch, "ir", tr_convolver_node.name, error));
    tr_patch_set_number(*patch, DIRECT, (double)NAN);
    tr_patch_set_number(*patch, LEAD, 1.0);
    return TR_OK;
}

void tr_edit_name_after_file(tr_patch *patch, const char *path)
{
    tr_printable(tr_path_name(path), patch->name, sizeof patch->name);

    char *const dot = strrchr(patch->name, '.');

    if (dot && dot != patch->name) {
        *dot = '\0';
    }
}

/* A convolver whose files, channels or layout changed has to read them again. */
static void forget_ir(tr_patch *patch, tr_param_id id)
{
    if (id.node != TR_PRESET && patch->nodes[id.node].type == &tr_convolver_node &&
        id.index <= TR_CONVOLVER_LAYOUT) {
        tr_ir_free(patch->nodes[id.node].ir);
        patch->nodes[id.node].ir = NULL;
    }
}

static tr_status make_absolute(const char *typed, const char *beside, char path[PATH_MAX],
                               tr_error *error)
{
    char expanded[PATH_MAX];
    char placed[PATH_MAX];
    char working[PATH_MAX] = "";

    TR_TRY(tr_expand_home(typed, expanded, error));

    const bool fits = tr_path_beside(beside ? beside : "", expanded, placed);

    if (placed[0] != '/' && !getcwd(working, sizeof working)) {
        return tr_fail(error, TR_ERR_FILE, "cannot find the working folder: %s", strerror(errno));
    }
    if (!fits || snprintf(path, PATH_MAX, "%s%s%s", working, strlen(working) > 1 ? "/" : "",
                          placed) >= PATH_MAX) {
        return tr_fail(error, TR_ERR_FILE, "the path is longer than the system allows");
    }
    return TR_OK;
}

tr_status tr_edit_set_path(tr_patch *patch, tr_param_id id, const char *typed, const char *beside,
                           tr_error *error)
{
    char path[PATH_MAX];

    forget_ir(patch, id);
    if (tr_names_match(typed, TR_SIMULATED_ROOM)) {
        return tr_patch_parse(patch, id, TR_SIMULATED_ROOM, error);
    }
    if (!*typed || (!beside && strcmp(typed, "-") == 0)) {
        return tr_patch_parse(patch, id, typed, error);
    }
    TR_TRY(make_absolute(typed, beside, path, error));
    return tr_patch_parse(patch, id, path, error);
}

tr_status tr_edit_set_response(tr_patch *patch, const char *files, tr_error *error)
{
    size_t node = 0;
    char list[PATH_MAX];
    char *rest = list;

    while (node < patch->node_count && patch->nodes[node].type != &tr_convolver_node) {
        ++node;
    }
    if (node == patch->node_count) {
        return tr_fail(
            error, TR_ERR_VALUE,
            "'%s' has no convolver to play a response; give a cabinet with --cab, or for a room "
            "leave the preset out or choose one such as hybrid",
            patch->name);
    }
    TR_TRY(tr_expand_home(files, list, error));

    /* A comma may just be part of one name. */
    const char *const separators = access(list, F_OK) == 0 ? "" : ",";

    for (size_t i = 0; i < TR_MAX_RESPONSE_FILES; ++i) {
        char *const file = strsep(&rest, separators);
        const char *const typed = file && *separators ? tr_trim(file) : file;

        TR_TRY(tr_edit_set_path(patch, (tr_param_id){node, TR_CONVOLVER_FILE + i},
                                typed ? typed : "", NULL, error));
        if (typed && !*patch->name) {
            tr_edit_name_after_file(patch, typed);
        }
    }
    return rest ? tr_fail(error, TR_ERR_VALUE, "a response is one, two or four files") : TR_OK;
}

tr_status tr_edit_set(tr_patch *patch, const char *name, const char *text, tr_param_id *id,
                      tr_error *error)
{
    TR_TRY(tr_patch_find(patch, name, id, error));
    if (tr_patch_param(patch, *id)->kind == TR_PARAM_FILE) {
        return tr_edit_set_path(patch, *id, text, NULL, error);
    }
    forget_ir(patch, *id);
    return tr_patch_parse(patch, *id, text, error);
}

void tr_edit_share_irs(tr_patch *patch, const tr_patch *other)
{
    for (size_t i = 0; i < patch->node_count; ++i) {
        bool same = !patch->nodes[i].ir && other->nodes[i].ir;

        for (size_t k = 0; same && k <= TR_CONVOLVER_LAYOUT; ++k) {
            same = tr_values_equal(&patch->nodes[i].values[k], &other->nodes[i].values[k]);
        }
        if (same) {
            patch->nodes[i].ir = tr_ir_share(other->nodes[i].ir);
        }
    }
}

tr_status tr_edit_assign(tr_patch *patch, tr_param_id id, const tr_value *value,
                         const tr_patch *other, tr_error *error)
{
    forget_ir(patch, id);
    TR_TRY(tr_patch_assign(patch, id, value, error));
    tr_edit_share_irs(patch, other);
    return TR_OK;
}

static bool is_on(const tr_patch *patch, size_t node, tr_convolver_param help)
{
    return !tr_patch_is_raw(patch) && patch->nodes[node].values[help].number != 0.0;
}

static const char *show_time(double seconds, char text[TR_QUANTITY_SIZE])
{
    return seconds < 1.0 ? tr_quantity_show(1000.0 * seconds, TR_UNIT_MS, text)
                         : tr_quantity_show(seconds, TR_UNIT_S, text);
}

/* What trimming did to the timing. A hall's distance to its microphone is not worth a word. */
static void notify_timing(const tr_ir *ir, const tr_value *values, const char *path,
                          const char *node, const tr_notices *notices)
{
    const tr_response_profile *const profile = &ir->profile;
    const double cut_s = (double)tr_convolver_node_cut_frames(ir, values) / ir->audio->rate_hz;
    char time[TR_QUANTITY_SIZE];

    if (node && cut_s > (ir->decays ? NOTABLE_ROOM_CUT_S : NOTABLE_CUT_S)) {
        tr_notify(notices, "%s: the %s before its sound are cut off; --set %s.trim=off keeps them",
                  path, show_time(cut_s, time), node);
    }
    if (profile->kind != TR_RESPONSE_ROOM && profile->delay_s > NOTABLE_DELAY_S) {
        tr_notify(notices, "%s has a delay of its own, %s, which is kept", path,
                  show_time(profile->delay_s, time));
    } else if (profile->delay_s > NOTABLE_SWELL_S) {
        tr_notify(notices, "%s takes %s to reach its peak, and all of that is played", path,
                  show_time(profile->delay_s, time));
    }
}

/* `name` is the one by which the node's keys can be set, or NULL. */
static tr_status read_ir(tr_patch *patch, size_t index, const char *name, const tr_notices *notices,
                         tr_error *error)
{
    tr_patch_node *const node = &patch->nodes[index];
    tr_response_request request = {
        .channels = node->values[TR_CONVOLVER_CHANNELS].list,
        .channel_count = node->values[TR_CONVOLVER_CHANNELS].count,
        .layout = (tr_channel_layout)node->values[TR_CONVOLVER_LAYOUT].number,
        .node = name,
    };
    tr_response_file file = {0};

    for (size_t i = 0; i < TR_MAX_RESPONSE_FILES; ++i) {
        request.paths[request.count] = node->values[TR_CONVOLVER_FILE + i].path;
        request.count += request.paths[request.count] != NULL;
    }
    if (request.count == 0 ||
        (request.count == 1 && strcmp(request.paths[0], TR_SIMULATED_ROOM) == 0)) {
        if (request.channel_count > 0) {
            tr_notify(notices,
                      "'channels' picks from a file, and leaves the simulated room as it is");
        }
        TR_TRY(tr_simulated_room(SIMULATED_RATE_HZ, &file.audio, error));
        return tr_ir_new(file.audio, &node->ir, error);
    }
    TR_TRY(tr_response_read(&request, notices, &file, error));
    TR_TRY(tr_ir_new(file.audio, &node->ir, error));
    node->ir->rateless = file.rateless;
    node->ir->profile.kind = tr_response_file_kind(&file, &node->ir->profile);
    notify_timing(node->ir, node->values, request.paths[0], name,
                  is_on(patch, index, TR_CONVOLVER_TRIM) ? notices : NULL);
    return TR_OK;
}

/* The levelling of a whole preset has a limit, and a response's own gain may lie past it. */
static void notify_faint(const tr_patch *patch, const tr_notices *notices)
{
    double loudest = 0.0;

    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_param_id gain_db = tr_patch_common_param(patch, i, TR_NODE_GAIN);

        if (patch->nodes[i].ir &&
            (tr_patch_is_raw(patch) || is_on(patch, i, TR_CONVOLVER_NORMALIZE))) {
            return;
        }
        if (patch->nodes[i].ir) {
            loudest = fmax(loudest, tr_pink_gain(patch->nodes[i].ir->audio) *
                                        tr_db_to_gain(tr_patch_value(patch, gain_db)->number));
        }
    }

    const double short_db = -tr_gain_to_db(loudest * tr_level_make_up(loudest));

    if (short_db > NOTABLE_LOSS_DB) {
        tr_notify(notices,
                  "with normalize off, '%s' comes out about %.0f dB too quiet; raise each "
                  "convolver's gain_db by that much",
                  patch->name, short_db);
    }
}

static tr_status read_due_irs(tr_patch *patch, const tr_notices *notices, tr_error *error)
{
    bool has_read = false;

    for (size_t i = 0; i < patch->node_count; ++i) {
        if (patch->nodes[i].type == &tr_convolver_node && !patch->nodes[i].ir) {
            TR_TRY(read_ir(patch, i, patch->nodes[i].name, notices, error));
            TR_TRY(tr_patch_check_cost(patch, TR_USUAL_RATE_HZ, error));
            has_read = true;
        }
    }
    if (has_read) {
        notify_faint(patch, notices);
    }
    return TR_OK;
}

/* For a response that was chosen afresh. A room's direct sound would double the dry sound. */
static void choose_blend(tr_patch *patch)
{
    const tr_patch_node *const node = &patch->nodes[0];
    const bool is_room = node->ir->profile.kind == TR_RESPONSE_ROOM;

    if (isnan(tr_patch_value(patch, MIX)->number)) {
        tr_patch_set_number(patch, MIX, is_room ? tr_patch_param(patch, MIX)->initial : 1.0);
    }
    if (isnan(tr_patch_value(patch, DIRECT)->number)) {
        const bool doubles = is_room && node->ir->profile.has_direct_sound &&
                             !tr_patch_is_raw(patch) && tr_patch_value(patch, MIX)->number < 1.0 &&
                             node->values[TR_CONVOLVER_REVERSE].number == 0.0;

        tr_patch_set_number(patch, DIRECT, !doubles);
    }
}

tr_status tr_edit_finish(tr_patch *patch, const tr_notices *notices, tr_error *error)
{
    char name[TR_PARAM_NAME_SIZE];
    tr_param_id culprit;
    const tr_status status = tr_patch_check(patch, &culprit, error);

    if (status != TR_OK) {
        if (culprit.index != TR_PARAM_FROM) {
            tr_error_prefix(error, "%s", tr_patch_param_name(patch, culprit, name));
        }
        return status;
    }

    TR_TRY(tr_patch_check_cost(patch, TR_USUAL_RATE_HZ, error));
    TR_TRY(read_due_irs(patch, notices, error));
    if (patch->node_count > 0 && patch->nodes[0].ir) {
        choose_blend(patch);
    }
    return TR_OK;
}

static tr_status read_cabinet(const char *files, bool raw, const tr_notices *notices,
                              tr_patch **cabinet, tr_error *error)
{
    TR_TRY(tr_edit_new_convolver(cabinet, error));
    tr_patch_set_number(*cabinet, MIX, 1.0);
    tr_patch_set_number(*cabinet, LEAD, 0.0);
    tr_patch_set_number(*cabinet, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, raw);
    tr_patch_set_number(*cabinet, (tr_param_id){0, TR_CONVOLVER_RESHAPE}, 0.0);
    TR_TRY(tr_edit_set_response(*cabinet, files, error));
    TR_TRY(read_ir(*cabinet, 0, NULL, notices, error));
    TR_TRY(tr_edit_finish(*cabinet, notices, error));

    const tr_response_profile *const profile = &(*cabinet)->nodes[0].ir->profile;

    if (profile->kind == TR_RESPONSE_ROOM && profile->spread_db > PLAIN_ROOM_DB) {
        tr_notify(
            notices,
            "'%s' seems to be a room, and as the cabinet it leaves no dry sound; to blend it, "
            "give it with --ir",
            (*cabinet)->name);
    }
    return TR_OK;
}

tr_status tr_edit_new_cabinet(const char *files, bool raw, const tr_notices *notices,
                              tr_patch **cabinet, tr_error *error)
{
    *cabinet = NULL;
    if (!*files) {
        return tr_fail(error, TR_ERR_VALUE, "a cabinet needs the name of a file, or 'none'");
    }

    const tr_status status =
        tr_names_match(files, "none") ? TR_OK : read_cabinet(files, raw, notices, cabinet, error);

    if (status != TR_OK) {
        tr_patch_free(*cabinet);
        *cabinet = NULL;
    }
    return status;
}

tr_status tr_edit_check_reach(const tr_patch *patch, tr_param_id id, const tr_notices *notices,
                              tr_error *error)
{
    const double asked = tr_patch_value(patch, id)->number;

    if (id.node != TR_PRESET || id.index > TR_PRESET_EDT || isnan(asked)) {
        return TR_OK;
    }

    const tr_knob knob = tr_knob_of(patch, id);
    const char *const time = id.index == TR_PRESET_RT ? "RT" : "EDT";
    char least[TR_QUANTITY_SIZE];
    char most[TR_QUANTITY_SIZE];

    if (!knob.turnable) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' has no %s to turn: %s", patch->name, time,
                       knob.cause);
    }
    if (fabs(asked - knob.value) <= REACH_ROUNDING * fmax(asked, 1.0)) {
        return TR_OK;
    }

    tr_quantity_show(knob.range.min, TR_UNIT_S, least);
    tr_quantity_show(knob.range.max, TR_UNIT_S, most);
    if (id.index == TR_PRESET_RT) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' takes an RT from %s to %s", patch->name, least,
                       most);
    }
    tr_notify(notices, "at this RT, '%s' takes an EDT from %s to %s; it gets the nearest",
              patch->name, least, most);
    return TR_OK;
}

tr_status tr_edit_copy_with(const tr_patch *patch, const char *name, const char *text,
                            const tr_notices *notices, tr_patch **edited, tr_param_id *id,
                            tr_error *error)
{
    *edited = tr_patch_copy(patch);

    tr_status status =
        *edited ? tr_edit_set(*edited, name, text, id, error) : tr_fail_memory(error);

    status = status == TR_OK ? tr_edit_finish(*edited, notices, error) : status;
    status = status == TR_OK ? tr_edit_check_reach(*edited, *id, notices, error) : status;
    if (status != TR_OK) {
        tr_patch_free(*edited);
        *edited = NULL;
    }
    return status;
}
