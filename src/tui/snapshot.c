#include "tui/snapshot.h"

#include "app/control/json.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "base/names.h"

#include <stdlib.h>

void tr_snapshot_init(tr_snapshot *now)
{
    for (size_t i = 0; i < TR_HOST_MAX_CHANNELS; ++i) {
        now->measured[i] = now->inputs[i % TR_SIDES] = now->outputs[i % TR_SIDES] =
            tr_peak_meter_at_rest();
    }
}

void tr_snapshot_free(tr_snapshot *now)
{
    json_decref(now->state);
    json_decref(now->frame);
    free(now->controls.at);
}

static void feed(tr_peak_meter *meters, size_t count, const json_t *peaks, double elapsed_s)
{
    for (size_t i = 0; i < count; ++i) {
        const double peak = json_number_value(json_array_get(peaks, i));

        tr_peak_meter_feed(&meters[i], (float)tr_clamp(peak, 0.0, 1e9), elapsed_s);
    }
}

void tr_snapshot_take(tr_snapshot *now, const tr_record *record)
{
    json_t *const value = json_loads(record->text, 0, NULL);
    const double elapsed_s = tr_monotonic_s() - now->frame_s;

    if (value && record->tag == TR_TAG_FRAME) {
        json_decref(now->frame);
        now->frame = value;
        now->frame_s += elapsed_s;
        feed(now->inputs, TR_SIDES, json_object_get(value, "input_peak"), elapsed_s);
        feed(now->outputs, TR_SIDES, json_object_get(value, "output_peak"), elapsed_s);
        feed(now->measured, TR_HOST_MAX_CHANNELS,
             json_object_get(tr_snapshot_measuring(now), "peaks"), elapsed_s);
    } else if (value && tr_list_controls(value, now->all_keys, &now->controls)) {
        json_decref(now->state);
        now->state = value;
    } else {
        json_decref(value);
    }
}

const json_t *tr_snapshot_mapping(const tr_snapshot *now, const char *target)
{
    TR_JSON_EACH (mapping, now->state, "mappings") {
        if (tr_names_match(tr_json_get_text(mapping, "target"), target)) {
            return mapping;
        }
    }
    return NULL;
}
