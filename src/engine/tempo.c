#include "engine/tempo.h"

#include <math.h>
#include <string.h>

static const char BEATS[] = "beats";
static const char DELAY[] = "delay_ms";
static const double MINUTE_MS = 60000.0;
static const double STEPS_PER_MS = 100.0;

/* 0 for a node that follows no tempo. */
static double beats_of(const tr_patch *patch, size_t node, tr_param_id *delay)
{
    tr_param_id beats;

    return tr_patch_find_in(patch, node, BEATS, &beats, NULL) == TR_OK &&
                   tr_patch_find_in(patch, node, DELAY, delay, NULL) == TR_OK
               ? tr_patch_value(patch, beats)->number
               : 0.0;
}

double tr_patch_own_tempo(const tr_patch *patch)
{
    for (size_t node = 0; node < patch->node_count; ++node) {
        const size_t tempo = patch->nodes[node].type->tempo_param;
        tr_param_id delay = {0};
        const double beats = beats_of(patch, node, &delay);

        if (tempo > 0) {
            return patch->nodes[node].values[tempo].number;
        }
        if (beats > 0.0) {
            return MINUTE_MS * beats / tr_patch_value(patch, delay)->number;
        }
    }
    return (double)NAN;
}

double tr_synced_delay_ms(const tr_param *delay, double beats, double bpm)
{
    double delay_ms = MINUTE_MS * beats / bpm;

    while (delay_ms > delay->range.max) {
        delay_ms /= 2.0;
    }
    return delay_ms;
}

void tr_patch_follow_tempo(tr_patch *patch, double bpm)
{
    for (size_t node = 0; bpm > 0.0 && node < patch->node_count; ++node) {
        const size_t tempo = patch->nodes[node].type->tempo_param;
        tr_param_id delay = {0};
        const double beats = beats_of(patch, node, &delay);

        if (tempo > 0) {
            tr_patch_set_number(patch, (tr_param_id){node, tempo}, bpm);
        } else if (beats > 0.0) {
            const double delay_ms = tr_synced_delay_ms(tr_patch_param(patch, delay), beats, bpm);

            tr_patch_set_number(patch, delay, round(delay_ms * STEPS_PER_MS) / STEPS_PER_MS);
        }
    }
}

bool tr_patch_find_beats(const tr_patch *patch, tr_param_id delay, tr_param_id *beats)
{
    return strcmp(tr_patch_param(patch, delay)->key, DELAY) == 0 &&
           tr_patch_find_in(patch, delay.node, BEATS, beats, NULL) == TR_OK;
}

bool tr_param_is_beats(const tr_param *param)
{
    return strcmp(param->key, BEATS) == 0;
}
