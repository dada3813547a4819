#include "app/midi/foot_control.h"

#include "base/maths.h"
#include "base/names.h"

#include <stdlib.h>
#include <string.h>

tr_status tr_foot_control_map(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error)
{
    tr_foot_control_unmap(foot, &mapping->control, mapping->target);
    if (foot->mapping_count == TR_MAX_MAPPINGS) {
        return tr_fail(error, TR_ERR_LIMIT, "there can be at most %d mappings", TR_MAX_MAPPINGS);
    }
    foot->mappings[foot->mapping_count++] = *mapping;
    return TR_OK;
}

/* Others that shared a line of the file with it have to be written again. */
static void remove_mapping(tr_foot_control *foot, size_t index)
{
    const size_t line = foot->mappings[index].line;

    memmove(&foot->mappings[index], &foot->mappings[index + 1],
            (--foot->mapping_count - index) * sizeof(tr_mapping));
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        foot->mappings[i].line = foot->mappings[i].line == line ? 0 : foot->mappings[i].line;
    }
}

tr_status tr_foot_control_assign(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error)
{
    for (size_t i = foot->mapping_count; !mapping->has_range && i-- > 0;) {
        if (!foot->mappings[i].has_range &&
            tr_midi_controls_overlap(foot->mappings[i].control, mapping->control)) {
            remove_mapping(foot, i);
        }
    }
    return tr_foot_control_map(foot, mapping, error);
}

size_t tr_foot_control_unmap(tr_foot_control *foot, const tr_midi_control *control,
                             const char *target)
{
    const size_t before = foot->mapping_count;

    for (size_t i = before; i-- > 0;) {
        if ((!control || tr_midi_controls_overlap(*control, foot->mappings[i].control)) &&
            (!target || tr_names_match(target, foot->mappings[i].target))) {
            remove_mapping(foot, i);
        }
    }
    return before - foot->mapping_count;
}

const tr_mapping *tr_foot_control_find(const tr_foot_control *foot, const char *target)
{
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        if (tr_names_match(target, foot->mappings[i].target)) {
            return &foot->mappings[i];
        }
    }
    return NULL;
}

tr_status tr_foot_control_enlist(tr_foot_control *foot, size_t place, const char *name,
                                 tr_error *error)
{
    if (place >= TR_MIDI_NUMBERS) {
        return tr_fail(error, TR_ERR_LIMIT, "a set list holds at most %d presets", TR_MIDI_NUMBERS);
    }
    free(foot->set_list[place]);
    foot->set_list[place] = strdup(name);
    foot->set_list_count = tr_max_size(foot->set_list_count, place + 1);
    return foot->set_list[place] ? TR_OK : tr_fail_memory(error);
}

void tr_foot_control_clear_set_list(tr_foot_control *foot)
{
    while (foot->set_list_count > 0) {
        free(foot->set_list[--foot->set_list_count]);
        foot->set_list[foot->set_list_count] = NULL;
    }
}
