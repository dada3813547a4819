#include "cli/flags.h"

#include "app/session/parameters.h"
#include "app/session/rig_source.h"

/* In the order of tr_rig_param. */
const tr_flag_group tr_rig_flags = {
    "Rig",
    (const tr_flag[]){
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
        {NULL, NULL, NULL},
    },
};

static tr_status read_flag(const tr_call *call, tr_rig_param param, const tr_notices *notices,
                           tr_rig *rig, tr_error *error)
{
    const char *const text = tr_call_text(call, tr_rig_flags.flags[param].name);

    if (param <= TR_RIG_CABINET) {
        return tr_rig_read((tr_slot)param, text, tr_call_has(call, "raw"), notices,
                           &rig->patches[param], error);
    }
    return tr_rig_parse(param, text ? text : "on", &rig->values[param], error);
}

tr_status tr_rig_flags_read(const tr_call *call, const tr_notices *notices, tr_rig *rig,
                            tr_error *error)
{
    *rig = (tr_rig){0};
    for (tr_rig_param param = 0; param < TR_RIG_PARAMS; ++param) {
        const char *const name = tr_rig_flags.flags[param].name;

        if (tr_call_has(call, name)) {
            TR_TRY(tr_blame_flag(read_flag(call, param, notices, rig, error), name, error));
        }
    }
    return TR_OK;
}
