#include "engine/knobs.h"

#include "base/maths.h"
#include "engine/ir.h"
#include "engine/outline.h"

static void explain_no_time(tr_knob *knob, const tr_patch *patch, bool is_rt)
{
    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_ir *const ir = patch->nodes[i].ir;

        if (ir && !ir->decays) {
            knob->reason = "this sound has no decay";
            knob->cause = ir->no_decay.message;
            return;
        }
    }
    knob->reason = is_rt ? "this sound has no RT" : "this sound has no EDT";
    knob->cause = is_rt ? "no node of this preset follows RT"
                        : "no node of this preset follows EDT; a response or the hall preset does";
}

static void fit_to_sound(tr_knob *knob, const tr_patch *patch, tr_preset_param which)
{
    const tr_node_traits times = tr_patch_times(patch);
    const bool is_rt = which == TR_PRESET_RT;
    const double own = is_rt ? times.own.rt_s : times.own.edt_s;

    if (isnan(own)) {
        knob->turnable = false;
        explain_no_time(knob, patch, is_rt);
        knob->value = (double)NAN;
        return;
    }

    knob->range.min = fmax(knob->range.min, is_rt ? times.least.rt_s : times.least.edt_s);
    knob->range.max = fmin(knob->range.max, is_rt ? times.most.rt_s : times.most.edt_s);
    knob->value =
        isnan(knob->value) ? own : tr_clamp(knob->value, knob->range.min, knob->range.max);
}

tr_knob tr_knob_at(const tr_param *param, double value)
{
    tr_knob knob = {param, true, .value = value, .range = param->range};

    if (param->kind == TR_PARAM_LIST || param->kind == TR_PARAM_FILE) {
        knob.turnable = false;
        knob.reason = knob.cause = "it is typed, not turned";
    }
    return knob;
}

tr_knob tr_knob_of(const tr_patch *patch, tr_param_id id)
{
    tr_knob knob = tr_knob_at(tr_patch_param(patch, id), tr_patch_value(patch, id)->number);

    if (id.node == TR_PRESET && id.index <= TR_PRESET_EDT) {
        fit_to_sound(&knob, patch, (tr_preset_param)id.index);
    }
    return knob;
}
