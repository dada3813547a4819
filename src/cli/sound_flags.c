#include "app/session/parameters.h"
#include "app/session/rig_source.h"
#include "base/format.h"
#include "base/names.h"
#include "cli/subcommands.h"
#include "engine/ir.h"
#include "engine/nodes/convolver.h"
#include "engine/tempo.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <stdlib.h>
#include <string.h>

const tr_flag_group tr_sound_flags = {
    "Sound",
    {
        {"preset", "NAME|FILE",
         "a preset; 'tailroom presets' lists them (default: " TR_DEFAULT_PRESET ")"},
        {"ir", "FILE",
         "play an impulse response; give it two or four times for one in several files"},
        {"rt", "S", "reverberation time, such as 2.5 or 800ms"},
        {"edt", "S", "early decay time"},
        {"mix", "0..1", "0 is the input untouched and 1 the effect alone; 30% works too"},
        {"set", "NODE.KEY=VALUE", "change any key of the preset; may be repeated"},
        {"raw", NULL, "exactly the file or the formula: no levelling, no trimming"},
    }};

/* In the order of tr_rig_param. */
const tr_flag_group tr_rig_flags = {
    "Rig",
    {
        {"amp", "SOURCE",
         "an amplifier, ahead of the cabinet: clean, driven, another preset, an LV2 plug-in or a "
         ".nam model; its keys are amp.NODE.KEY"},
        {"cab", "FILE", "a cabinet's impulse response, ahead of both the dry and the wet sound"},
        {"input-gain", "DB", "gain before the amplifier"},
        {"volume", "DB", "gain after the mix"},
        {"kill-dry", NULL, "no dry sound at any mix, nor in bypass: for a mixer's send"},
        {"sum-inputs", NULL, "add the inputs up in the centre"},
        {"a4", "HZ", "the tuner's reference pitch (default 440)"},
        {"tempo", "BPM", "the tempo that each delay with 'beats' follows"},
    }};

static tr_status read_rig(const tr_call *call, const tr_notices *notices, tr_rig *rig,
                          tr_error *error)
{
    for (tr_rig_param param = 0; param < TR_RIG_PARAMS; ++param) {
        const char *const flag = tr_rig_flags.flags[param].name;
        const char *const text = tr_call_text(call, flag);
        tr_status status = TR_OK;

        if (text && param <= TR_RIG_CABINET) {
            status = tr_rig_read((tr_slot)param, text, tr_call_has(call, "raw"), notices,
                                 &rig->patches[param], error);
        } else if (text) {
            status = tr_rig_parse(param, text, &rig->values[param], error);
        }
        TR_TRY(tr_blame_flag(status, flag, error));
    }
    return TR_OK;
}

static tr_status choose_response(const tr_call *call, tr_patch *patch, tr_error *error)
{
    char files[PATH_MAX] = "";

    for (size_t i = 0; i < call->flag_count; ++i) {
        if (strcmp(call->flags[i].name, "ir") == 0) {
            tr_append(files, sizeof files, "%s%s", *files ? "," : "", call->flags[i].value);
        }
    }
    if (!*files) {
        return tr_fail(error, TR_ERR_VALUE, "--ir needs the name of a file");
    }
    return tr_edit_set_response(patch, files, error);
}

static tr_status read_preset(const tr_call *call, const tr_notices *notices, tr_chosen_sound *sound,
                             tr_error *error)
{
    tr_song_keys song = {0};

    TR_TRY(tr_catalogue_find(tr_call_text_or(call, "preset", TR_DEFAULT_PRESET), &sound->origin,
                             error));

    tr_status status = tr_preset_read_song(sound->origin.path, &sound->patch, &song, error);

    for (tr_rig_param param = 0; param < TR_RIG_PARAMS; ++param) {
        if (!tr_call_has(call, tr_rig_flags.flags[param].name)) {
            sound->song_parts |= song.parts & TR_SONG_PART(param);
        }
    }
    if (status == TR_OK) {
        status = tr_rig_read_song(&song, sound->song_parts, tr_call_has(call, "raw"), notices,
                                  &sound->rig, error);
    }
    tr_patch_free(song.amp);
    return status;
}

/* Sets `*id` only for a key of the preset. */
static tr_status assign(tr_chosen_sound *sound, char *assignment, tr_param_id *id, tr_error *error)
{
    const char *name = tr_trim(strsep(&assignment, "="));
    tr_slot slot = TR_SLOT_EFFECT;
    tr_param_id key;
    tr_param_id beats;

    if (!assignment) {
        return tr_fail(error, TR_ERR_VALUE, "write it as NODE.KEY=VALUE");
    }
    TR_TRY(tr_name_slot(sound->patch, &sound->rig, &name, &slot, error));

    tr_patch *const owner = slot == TR_SLOT_AMP ? sound->rig.patches[slot] : sound->patch;

    TR_TRY(tr_edit_set(owner, name, tr_trim(assignment), &key, error));
    if (tr_patch_find_beats(owner, key, &beats)) {
        tr_patch_set_number(owner, beats, 0.0); /* a time that is typed stays */
    }
    *id = owner == sound->patch ? key : *id;
    return TR_OK;
}

/* Sets `*id` only for a flag that changes a key of the preset. */
static tr_status apply_flag(tr_chosen_sound *sound, tr_given_flag flag, tr_param_id *id,
                            tr_error *error)
{
    if (tr_patch_find_in(sound->patch, TR_PRESET, flag.name, id, NULL) == TR_OK) {
        return tr_blame_flag(tr_patch_parse(sound->patch, *id, flag.value, error), flag.name,
                             error);
    }
    if (strcmp(flag.name, "set") != 0) {
        return TR_OK;
    }

    char *const copy = strdup(flag.value);
    const tr_status status = copy ? assign(sound, copy, id, error) : tr_fail_memory(error);

    if (status != TR_OK) {
        tr_error_prefix(error, "--set %.80s", flag.value);
    }
    free(copy);
    return status;
}

/* A response with no decay plays as it is. Any other time that cannot be had is a wrong call. */
static tr_status check_time(const tr_patch *patch, tr_param_id id, const tr_notices *notices,
                            tr_error *error)
{
    const tr_ir *const room = patch->node_count == 1 ? patch->nodes[0].ir : NULL;
    tr_error why;

    if (tr_edit_check_reach(patch, id, notices, &why) == TR_OK) {
        return TR_OK;
    }
    if (room && !room->decays) {
        tr_notify(notices, "%s; it plays as it is", why.message);
        return TR_OK;
    }
    return tr_fail(error, why.status, "--%s: %s", tr_patch_param(patch, id)->key, why.message);
}

tr_status tr_sound_flags_read(const tr_call *call, const tr_notices *notices,
                              tr_chosen_sound *sound, tr_error *error)
{
    tr_patch *const *const amp = &sound->rig.patches[TR_SLOT_AMP];
    bool given[TR_PRESET_PARAMS] = {false};

    *sound =
        (tr_chosen_sound){.has_origin = tr_call_has(call, "preset") || !tr_call_has(call, "ir")};
    TR_TRY(read_rig(call, notices, &sound->rig, error));
    TR_TRY(sound->has_origin ? read_preset(call, notices, sound, error)
                             : tr_edit_new_convolver(&sound->patch, error));
    TR_TRY(tr_call_has(call, "ir") ? choose_response(call, sound->patch, error) : TR_OK);

    for (size_t i = 0; i < call->flag_count; ++i) {
        tr_param_id id = {0, 0};

        TR_TRY(apply_flag(sound, call->flags[i], &id, error));
        if (id.node == TR_PRESET) {
            given[id.index] = true;
        }
    }
    TR_TRY(tr_edit_finish(sound->patch, notices, error));
    TR_TRY(*amp ? tr_edit_finish(*amp, notices, error) : TR_OK);

    for (tr_param_id id = TR_FIRST_PARAM; id.index < TR_PRESET_PARAMS; ++id.index) {
        if (given[id.index]) {
            TR_TRY(check_time(sound->patch, id, notices, error));
        }
    }
    sound->mix_given = given[TR_PRESET_MIX];
    return TR_OK;
}

void tr_chosen_sound_clear(tr_chosen_sound *sound)
{
    tr_rig_clear(&sound->rig);
    tr_patch_free(sound->patch);
}

void tr_sound_flags_notify_mix(const tr_chosen_sound *sound, const tr_notices *notices)
{
    const tr_patch *const patch = sound->patch;

    if (!sound->has_origin && !sound->mix_given) {
        tr_notify(notices, "'%s' is taken for a %s, so the mix is %.0f%%%s; --mix sets another",
                  patch->name, tr_response_kind_name(patch->nodes[0].ir->profile.kind),
                  100.0 * patch->values[TR_PRESET_MIX].number,
                  patch->nodes[0].values[TR_CONVOLVER_DIRECT].number != 0.0
                      ? ""
                      : ", with its direct sound off");
    }
}
