#include "engine/controls.h"

#include "base/resident.h"

tr_controls *tr_controls_of_zeros(size_t count)
{
    tr_controls *const controls = tr_resident_new(sizeof *controls + count * sizeof(tr_control));

    if (controls) {
        atomic_init(&controls->owners, 1);
        controls->version = 1;
        controls->count = count;
    }
    return controls;
}

tr_controls *tr_controls_new(const tr_patch *patch)
{
    const size_t count = tr_patch_value_count(patch);
    tr_controls *const controls = tr_controls_of_zeros(count + 1);
    tr_param_id id = TR_FIRST_PARAM;

    if (!controls) {
        return NULL;
    }
    for (size_t i = 0; i < count; ++i, tr_patch_next_param(patch, &id)) {
        controls->first[id.node] = i - id.index;
        atomic_init(&controls->all[i].number, tr_patch_value(patch, id)->number);
    }
    atomic_init(&tr_control_of_calibration(controls)->number, 1.0);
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

double tr_control_latest(const tr_control *control)
{
    return atomic_load(&control->applied) == control->serial ? atomic_load(&control->number)
                                                             : control->staged;
}
