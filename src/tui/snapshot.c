#include "tui/snapshot.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "base/names.h"

#include <stdlib.h>

void tr_snapshot_free(tr_snapshot *now)
{
    json_decref(now->state);
    json_decref(now->frame);
    free(now->controls.at);
}

/* The meter after the `count` channels gets the highest of them. */
static void feed(tr_peak_meter *meters, size_t count, const json_t *peaks, double elapsed_s)
{
    double highest = 0.0;

    for (size_t i = 0; i < count; ++i) {
        const double peak = json_number_value(json_array_get(peaks, i));

        tr_peak_meter_feed(&meters[i], peak, elapsed_s);
        highest = fmax(highest, peak);
    }
    tr_peak_meter_feed(&meters[count], highest, elapsed_s);
}

static void take_frame(tr_snapshot *now, json_t *frame)
{
    const json_t *const measuring = json_object_get(frame, "measuring");
    const double elapsed_s = tr_monotonic_s() - now->frame_s;

    json_decref(now->frame);
    now->frame = json_incref(frame);
    now->frame_s += elapsed_s;
    now->measuring = json_is_object(measuring) ? measuring : NULL;
    feed(now->inputs, TR_SIDES, json_object_get(frame, "input_peak"), elapsed_s);
    feed(now->outputs, TR_SIDES, json_object_get(frame, "output_peak"), elapsed_s);
    feed(now->measured, TR_HOST_MAX_CHANNELS, json_object_get(measuring, "peaks"), elapsed_s);
}

void tr_snapshot_take(tr_snapshot *now, const tr_record *record)
{
    json_t *const value = json_loads(record->text, 0, NULL);

    if (value && record->tag == TR_TAG_FRAME) {
        take_frame(now, value);
    } else if (value && record->tag == TR_TAG_TRACE) {
        tr_plot_take(&now->plot, record->id % TR_CURVES, value);
    } else if (value && record->tag == TR_TAG_STATE && tr_list_controls(value, &now->controls)) {
        json_decref(now->state);
        now->state = json_incref(value);
    }
    json_decref(value);
}

const char *tr_snapshot_song(const tr_snapshot *now)
{
    return tr_json_get_text(now->state,
                            *tr_json_get_text(now->state, "preset") ? "preset" : "name");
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
