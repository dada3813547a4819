#include "engine/rig.h"

const tr_param tr_rig_params[TR_RIG_PARAMS] = {
    [TR_RIG_CABINET] = {"cab", "the cabinet, ahead of both the dry and the wet sound",
                        .kind = TR_PARAM_FILE},
    [TR_RIG_INPUT] = {"input_db", "input gain, before the cabinet", .range = {TR_UNIT_DB, -36, 36}},
    [TR_RIG_VOLUME] = {"volume_db", "output level, after the mix", .range = {TR_UNIT_DB, -60, 12}},
    [TR_RIG_KILL_DRY] = {"kill_dry", "no dry sound at any mix, nor in bypass: for a mixer's send",
                         TR_PARAM_SWITCH, .range = {TR_UNIT_COUNT, 0, 1}},
    [TR_RIG_SUM_INPUTS] = {"sum_inputs", "add the inputs up in the centre", TR_PARAM_SWITCH,
                           .range = {TR_UNIT_COUNT, 0, 1}},
    [TR_RIG_TEMPO] = {"tempo", "beats a minute, which each delay with 'beats' follows",
                      .range = {TR_UNIT_NONE, 20, 400}},
};
