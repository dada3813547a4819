#include "engine/controls.h"

#include "base/resident.h"

tr_controls *tr_controls_new(const tr_patch *patch)
{
    tr_controls *const controls = tr_resident_new(sizeof *controls);
    tr_param_id id = TR_FIRST_PARAM;

    if (!controls) {
        return NULL;
    }
    atomic_init(&controls->owners, 1);
    atomic_init(&controls->version, 1);
    atomic_init(&controls->calibration, 1.0);
    do {
        atomic_init(&controls->numbers[id.node][id.index], tr_patch_value(patch, id)->number);
    } while (tr_patch_next_param(patch, &id));
    return controls;
}

tr_controls *tr_controls_share(tr_controls *controls)
{
    if (controls) {
        atomic_fetch_add(&controls->owners, 1);
    }
    return controls;
}

void tr_controls_free(tr_controls *controls)
{
    if (controls && atomic_fetch_sub(&controls->owners, 1) == 1) {
        free(controls);
    }
}
