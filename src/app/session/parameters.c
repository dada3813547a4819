#include "app/session/parameters.h"

#include "base/names.h"
#include "engine/tempo.h"

#include <stdio.h>
#include <string.h>

tr_slot tr_parameter_slot(tr_param_id *id)
{
    if (id->node < TR_AMP) {
        return TR_SLOT_EFFECT;
    }
    id->node -= TR_AMP;
    return TR_SLOT_AMP;
}

tr_status tr_name_slot(const tr_patch *patch, const tr_rig *rig, const char **name, tr_slot *slot,
                       tr_error *error)
{
    const bool has_amp = rig->patches[TR_SLOT_AMP] != NULL;

    *slot = TR_SLOT_EFFECT;
    if (strncasecmp(*name, TR_AMP_PREFIX, strlen(TR_AMP_PREFIX)) != 0 ||
        tr_patch_find(patch, *name, &(tr_param_id){0}, NULL) == TR_OK ||
        tr_patch_find_node(patch, has_amp ? *name : "amp", &(size_t){0}, NULL) == TR_OK) {
        return TR_OK;
    }
    *slot = TR_SLOT_AMP;
    *name += strlen(TR_AMP_PREFIX);
    return has_amp ? TR_OK
                   : tr_fail(error, TR_ERR_VALUE,
                             "there is no amplifier; choose one with --amp or the command 'amp'");
}

tr_status tr_parameter_find(const tr_patch *patch, const tr_rig *rig, const char *name,
                            tr_param_id *id, tr_error *error)
{
    tr_nearest nearest = {.typed = name};
    tr_slot slot = TR_SLOT_EFFECT;

    TR_TRY(tr_name_slot(patch, rig, &name, &slot, error));
    if (slot == TR_SLOT_AMP) {
        TR_TRY(tr_patch_find(rig->patches[slot], name, id, error));
        id->node += TR_AMP;
        return TR_OK;
    }
    for (size_t i = 0; i < TR_RIG_PARAMS; ++i) {
        if (tr_names_match(name, tr_rig_params[i].key)) {
            *id = (tr_param_id){TR_RIG, i};
            return TR_OK;
        }
        tr_nearest_consider(&nearest, tr_rig_params[i].key);
    }
    if (tr_patch_find(patch, name, id, error) == TR_OK) {
        return TR_OK;
    }

    /* A name that is no node's key may be a slip for one of the rig's as well as the preset's. */
    for (size_t node = 0; node < patch->node_count; ++node) {
        if (strchr(name, '.') || tr_patch_find_in(patch, node, name, id, NULL) == TR_OK) {
            return TR_ERR_VALUE;
        }
    }
    for (tr_param_id own = TR_FIRST_PARAM; own.index < TR_PRESET_PARAMS; ++own.index) {
        tr_nearest_consider(&nearest, tr_patch_param(patch, own)->key);
    }
    return tr_fail_unknown(error, "key", &nearest);
}

tr_knob tr_parameter_knob(const tr_patch *patch, const tr_rig *rig, tr_param_id id)
{
    const bool in_amp = tr_parameter_slot(&id) == TR_SLOT_AMP;

    if (id.node != TR_RIG) {
        return tr_knob_of(in_amp ? rig->patches[TR_SLOT_AMP] : patch, id);
    }

    tr_knob knob = tr_knob_at(&tr_rig_params[id.index], rig->values[id.index]);

    /* Like RT, a tempo that is not set stands at the sound's own. */
    if (knob.value == 0.0) {
        knob.value = id.index == TR_RIG_TEMPO ? tr_patch_own_tempo(patch) : knob.param->initial;
    }
    return knob;
}

tr_status tr_rig_parse(tr_rig_param param, const char *text, double *value, tr_error *error)
{
    static const char UNIT[] = "bpm";
    const char *const unit = strcasestr(text, UNIT);
    char number[TR_QUANTITY_SIZE];
    bool on = true;

    if (param == TR_RIG_TEMPO && tr_switch_parse(text, &on, NULL) == TR_OK && !on) {
        *value = 0.0;
        return TR_OK;
    }
    if (param == TR_RIG_TEMPO && unit && strlen(unit) == strlen(UNIT)) {
        snprintf(number, sizeof number, "%.*s", (int)(unit - text), text);
        text = tr_trim(number);
    }
    return tr_param_parse_number(&tr_rig_params[param], text, value, error);
}
