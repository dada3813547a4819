#include "engine/responses.h"

#include "acoustics/decay/onset.h"
#include "acoustics/loudness.h"
#include "acoustics/trim.h"
#include "base/maths.h"
#include "dsp/resample.h"
#include "engine/convolver_node.h"
#include "engine/ir.h"

#include <stdlib.h>

/* What was made once from one node's room. */
typedef struct {
    tr_ir *room;
    bool raw;
    tr_audio *base; /* at the engine's rate */
    size_t longest_reshaped;
    tr_reshaper *reshaper; /* made when first needed */
} prepared_room;

struct tr_shaper {
    double rate_hz;
    bool adjustable;
    prepared_room rooms[TR_MAX_NODES];
};

void tr_responses_replace(tr_responses *responses, const tr_responses *source)
{
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        tr_audio_free(responses->audio[i]);
    }
    *responses = source ? *source : (tr_responses){0};
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        tr_audio_share(responses->audio[i]);
    }
}

tr_shaper *tr_shaper_new(double rate_hz, bool adjustable)
{
    tr_shaper *const shaper = calloc(1, sizeof(tr_shaper));

    if (shaper) {
        shaper->rate_hz = rate_hz;
        shaper->adjustable = adjustable;
    }
    return shaper;
}

static void forget(prepared_room *prepared)
{
    tr_reshaper_free(prepared->reshaper);
    tr_audio_free(prepared->base);
    tr_ir_free(prepared->room);
    *prepared = (prepared_room){0};
}

void tr_shaper_free(tr_shaper *shaper)
{
    for (size_t i = 0; shaper && i < TR_MAX_NODES; ++i) {
        forget(&shaper->rooms[i]);
    }
    free(shaper);
}

static tr_status make_base(tr_audio *source, double rate_hz, bool raw, tr_audio **base,
                           tr_error *error)
{
    tr_audio *whole = NULL;

    if (source->rate_hz == rate_hz) {
        whole = tr_audio_share(source);
    } else {
        TR_TRY(tr_resample_response(source, rate_hz, &whole, error));
    }

    const size_t start = raw ? 0 : tr_leading_silence(whole);
    const size_t end = raw ? whole->frames : tr_sounding_frames(whole);
    const size_t frames = tr_min_size(end - start, tr_frames(TR_MAX_RESPONSE_S, rate_hz));

    if (frames == whole->frames) {
        *base = whole;
        return TR_OK;
    }

    const tr_status status = tr_audio_slice(whole, (ptrdiff_t)start, frames, base, error);

    tr_audio_free(whole);
    return status;
}

static tr_status prepare_room(const tr_shaper *shaper, prepared_room *prepared, tr_ir *room,
                              bool raw, tr_error *error)
{
    tr_reshape_range offer;

    if (prepared->room == room && prepared->raw == raw) {
        return TR_OK;
    }
    forget(prepared);
    if (!room) {
        return TR_OK;
    }

    TR_TRY(make_base(room->audio, shaper->rate_hz, raw, &prepared->base, error));
    if (shaper->adjustable && room->decays &&
        tr_reshape_range_of(prepared->base, &offer, NULL) == TR_OK) {
        prepared->longest_reshaped = offer.max_frames;
    }
    prepared->room = tr_ir_share(room);
    prepared->raw = raw;
    return TR_OK;
}

static tr_status need_reshaper(prepared_room *prepared, tr_error *error)
{
    return prepared->reshaper ? TR_OK : tr_reshaper_new(prepared->base, &prepared->reshaper, error);
}

static tr_status reshape(prepared_room *prepared, tr_decay_times decay, tr_responses *responses,
                         tr_audio **audio, tr_error *error)
{
    tr_reshaped result;

    TR_TRY(need_reshaper(prepared, error));
    TR_TRY(tr_reshaper_apply(prepared->reshaper, (tr_decay_times){decay.rt_s, decay.edt_s}, &result,
                             error));
    *audio = result.audio;
    responses->reshaped = true;
    responses->reached = (tr_decay_times){result.reached.rt_s, result.reached.edt_s};
    responses->missed |= result.missed;
    return TR_OK;
}

static size_t frames_in_ms(double time_ms, double rate_hz)
{
    return tr_frames(time_ms / 1000.0, rate_hz);
}

/* The node's own keys. The level is in the response itself, so that a cross-fade keeps it. */
static tr_status finish(const tr_audio *shaped, const tr_value *values, bool raw, tr_audio **audio,
                        tr_error *error)
{
    const size_t predelay = frames_in_ms(values[TR_CONVOLVER_PREDELAY].number, shaped->rate_hz);
    const size_t length = frames_in_ms(values[TR_CONVOLVER_LENGTH].number, shaped->rate_hz);

    TR_TRY(tr_audio_slice(shaped, -(ptrdiff_t)predelay, predelay + shaped->frames, audio, error));
    if (length > 0) {
        tr_cut_with_fade(*audio, predelay + length);
    }
    if (values[TR_CONVOLVER_DIRECT].number == 0.0) {
        tr_remove_direct_sound(*audio, predelay + tr_onset(shaped, TR_ALL_CHANNELS));
    }

    const double gain = raw ? 0.0 : tr_pink_gain(*audio);

    if (gain > 0.0) {
        tr_audio_scale(*audio, 1.0 / gain);
    }
    return TR_OK;
}

static size_t longest_response(const prepared_room *prepared, const tr_patch_node *node)
{
    const double rate_hz = prepared->base->rate_hz;
    const size_t length = frames_in_ms(node->values[TR_CONVOLVER_LENGTH].number, rate_hz);
    size_t frames = prepared->base->frames;

    if (tr_convolver_node_reshapes(node->ir, node->values)) {
        frames = tr_max_size(frames, prepared->longest_reshaped);
    }
    if (length > 0) {
        frames = tr_min_size(frames, length);
    }
    return frames + frames_in_ms(node->type->params[TR_CONVOLVER_PREDELAY].range.max, rate_hz);
}

tr_status tr_shaper_prepare(tr_shaper *shaper, const tr_patch *patch, tr_responses *responses,
                            tr_error *error)
{
    const tr_decay_times decay = tr_patch_decay(patch);
    const bool raw = tr_patch_is_raw(patch);

    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        const tr_patch_node *const node = &patch->nodes[i];
        prepared_room *const prepared = &shaper->rooms[i];
        tr_audio *reshaped = NULL;

        TR_TRY(prepare_room(shaper, prepared, node->ir, raw, error));
        if (!prepared->base) {
            continue;
        }
        if (tr_convolver_node_reshapes(node->ir, node->values) &&
            !(isnan(decay.rt_s) && isnan(decay.edt_s))) {
            TR_TRY(reshape(prepared, decay, responses, &reshaped, error));
        }

        const tr_status status = finish(reshaped ? reshaped : prepared->base, node->values, raw,
                                        &responses->audio[i], error);

        tr_audio_free(reshaped);
        TR_TRY(status);
        responses->longest[i] = shaper->adjustable ? longest_response(prepared, node) : 0;
    }
    return TR_OK;
}

void tr_shaper_warm_up(tr_shaper *shaper, const tr_patch *patch)
{
    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_patch_node *const node = &patch->nodes[i];

        /* If it fails, the turn tries again and reports why. */
        if (shaper->rooms[i].base && tr_convolver_node_reshapes(node->ir, node->values)) {
            need_reshaper(&shaper->rooms[i], NULL);
        }
    }
}
