#include "engine/rig.h"

const tr_param tr_rig_params[TR_RIG_PARAMS] = {
    [TR_RIG_AMP] = {"amp", "the amplifier, ahead of the cabinet", .kind = TR_PARAM_FILE},
    [TR_RIG_CABINET] = {"cab", "the cabinet, ahead of both the dry and the wet sound",
                        .kind = TR_PARAM_FILE},
    [TR_RIG_INPUT] = {"input_db", "input gain, before the amplifier",
                      .range = {TR_UNIT_DB, -36, 36}},
    [TR_RIG_VOLUME] = {"volume_db", "output level, after the mix", .range = {TR_UNIT_DB, -60, 12}},
    [TR_RIG_KILL_DRY] = {"kill_dry", "no dry sound at any mix, nor in bypass: for a mixer's send",
                         TR_PARAM_SWITCH, .range = {TR_UNIT_COUNT, 0, 1}},
    [TR_RIG_SUM_INPUTS] = {"sum_inputs", "add the inputs up in the centre", TR_PARAM_SWITCH,
                           .range = {TR_UNIT_COUNT, 0, 1}},
    [TR_RIG_A4] = {"a4_hz", "the tuner's reference pitch", .range = {TR_UNIT_HZ, 390, 490},
                   .initial = 440},
    [TR_RIG_TEMPO] = {"tempo", "beats a minute, which each delay with 'beats' follows",
                      .range = {TR_UNIT_NONE, 20, 400}},
};

void tr_rig_clear(tr_rig *rig)
{
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        tr_patch_free(rig->patches[slot]);
        rig->patches[slot] = NULL;
    }
}

void tr_patch_make_whole(tr_patch *patch)
{
    patch->values[TR_PRESET_MIX].number = patch->values[TR_PRESET_RAW].number = 1.0;
}

tr_patch *tr_patch_copy_or_empty(const tr_patch *patch)
{
    tr_patch *const copy = patch ? tr_patch_copy(patch) : tr_patch_new();

    if (copy && !patch) {
        tr_patch_make_whole(copy);
    }
    return copy;
}
