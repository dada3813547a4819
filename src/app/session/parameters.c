#include "app/session/parameters.h"

#include "base/names.h"
#include "engine/tempo.h"

#include <stdio.h>
#include <string.h>

tr_status tr_parameter_find(const tr_patch *patch, const char *name, tr_param_id *id,
                            tr_error *error)
{
    tr_nearest nearest = {.typed = name};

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

const tr_param *tr_parameter_of(const tr_patch *patch, tr_param_id id)
{
    return id.node == TR_RIG ? &tr_rig_params[id.index] : tr_patch_param(patch, id);
}

const char *tr_parameter_name(const tr_patch *patch, tr_param_id id, char name[TR_PARAM_NAME_SIZE])
{
    if (id.node != TR_RIG) {
        return tr_patch_param_name(patch, id, name);
    }
    snprintf(name, TR_PARAM_NAME_SIZE, "%s", tr_rig_params[id.index].key);
    return name;
}

tr_knob tr_parameter_knob(const tr_patch *patch, const tr_rig *rig, tr_param_id id)
{
    if (id.node != TR_RIG) {
        return tr_knob_of(patch, id);
    }

    tr_knob knob = tr_knob_at(&tr_rig_params[id.index], rig->values[id.index]);

    /* Like RT, a tempo that is not set stands at the sound's own. */
    if (id.index == TR_RIG_TEMPO && knob.value == 0.0) {
        knob.value = tr_patch_own_tempo(patch);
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

const char *tr_rig_cabinet_files(const tr_rig *rig, char files[PATH_MAX])
{
    *files = '\0';
    for (size_t i = 0; rig->cabinet && i < tr_patch_param_count(rig->cabinet, 0); ++i) {
        const char *const path = tr_patch_value(rig->cabinet, (tr_param_id){0, i})->path;
        const size_t used = strlen(files);

        if (path) {
            snprintf(files + used, PATH_MAX - used, "%s%s", used > 0 ? "," : "", path);
        }
    }
    return files;
}
