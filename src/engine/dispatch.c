#include "engine/dispatch.h"

#include "base/maths.h"

tr_mix tr_mix_of(const tr_patch *patch, double level, bool bypassed, bool muted)
{
    const double mix = patch->values[TR_PRESET_MIX].number;
    const double trim = tr_db_to_gain(patch->values[TR_PRESET_LEVEL].number);

    return (tr_mix){
        .level = (float)level,
        .wet = (float)(trim * sin(M_PI_2 * mix)),
        .dry = (float)sin(M_PI_2 * (1.0 - mix)),
        .bypassed = bypassed,
        .muted = muted,
    };
}

static bool try_to_send(tr_dispatch *dispatch, tr_order order)
{
    if (tr_engine_queue_space(dispatch->engine) == 0) {
        return false;
    }
    tr_engine_send(dispatch->engine, &order);
    return true;
}

bool tr_dispatch_mix(tr_dispatch *dispatch, tr_mix mix)
{
    const tr_mix told = dispatch->mix;
    const bool same = mix.level == told.level && mix.wet == told.wet && mix.dry == told.dry &&
                      mix.bypassed == told.bypassed && mix.muted == told.muted;

    if (!same && !try_to_send(dispatch, (tr_order){.kind = TR_ORDER_MIX, .mix = mix})) {
        return false;
    }
    dispatch->mix = mix;
    return true;
}

static bool same_number(double a, double b)
{
    return tr_values_equal(&(tr_value){.number = a}, &(tr_value){.number = b});
}

static bool send_number(tr_dispatch *dispatch, tr_param_id id, double value)
{
    if (!same_number(value, tr_patch_value(dispatch->patch, id)->number) &&
        !try_to_send(dispatch, (tr_order){.kind = TR_ORDER_SET, .key = id, .value = value})) {
        return false;
    }
    tr_patch_set_number(dispatch->patch, id, value);
    return true;
}

bool tr_dispatch_knobs(tr_dispatch *dispatch, const tr_patch *wanted, const tr_patch *levelled)
{
    const tr_decay_times decay = tr_patch_decay(wanted);
    const tr_decay_times told = tr_patch_decay(dispatch->patch);

    if (!(same_number(decay.rt_s, told.rt_s) && same_number(decay.edt_s, told.edt_s)) &&
        !try_to_send(dispatch, (tr_order){.kind = TR_ORDER_DECAY, .decay = decay})) {
        return false;
    }
    for (tr_param_id id = TR_FIRST_PARAM; id.index < TR_PRESET_PARAMS; ++id.index) {
        tr_patch_set_number(dispatch->patch, id, wanted->values[id.index].number);
    }

    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(wanted, &id);) {
        const tr_change change = tr_patch_param(wanted, id)->change;
        const tr_patch *const source = change == TR_CHANGE_GLIDE ? levelled : wanted;

        if ((change == TR_CHANGE_GLIDE || change == TR_CHANGE_HOLD) &&
            !send_number(dispatch, id, tr_patch_value(source, id)->number)) {
            return false;
        }
    }
    return true;
}

bool tr_dispatch_release_holds(tr_dispatch *dispatch)
{
    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(dispatch->patch, &id);) {
        const tr_param *const param = tr_patch_param(dispatch->patch, id);

        if (param->change == TR_CHANGE_HOLD && !send_number(dispatch, id, param->initial)) {
            return false;
        }
    }
    return true;
}
