#include "acoustics/playback/playable.h"

#include "acoustics/playback/loudness.h"
#include "acoustics/playback/trim.h"
#include "base/maths.h"
#include "dsp/resample.h"

#include <stdlib.h>

struct tr_playable {
    atomic_uint owners;
    tr_audio *response;
    tr_playable_setup setup;
    double gain;
    tr_audio *base;        /* at the rate that is played, and trimmed */
    tr_reshaper *reshaper; /* made when it is first needed */
};

bool tr_playable_shapes_equal(const tr_playable_shape *a, const tr_playable_shape *b)
{
    return tr_numbers_equal(a->decay.rt_s, b->decay.rt_s) &&
           tr_numbers_equal(a->decay.edt_s, b->decay.edt_s) && a->tilt.bass == b->tilt.bass &&
           a->tilt.treble == b->tilt.treble && a->predelay_s == b->predelay_s &&
           a->length_s == b->length_s && a->direct == b->direct && a->reverse == b->reverse;
}

/* Trimming comes first: after resampling, a pulse has ringing in front that could not be cut. */
static tr_status make_base(tr_audio *source, double rate_hz, const tr_playable_setup *setup,
                           tr_audio **base, tr_error *error)
{
    const size_t start = setup->trim ? setup->lead_in_frames : 0;
    const size_t end = setup->trim ? tr_sounding_frames(source) : source->frames;
    tr_audio part = tr_part_of(source, TR_ALL_CHANNELS, start, end);

    if (source->rate_hz == rate_hz && part.frames == source->frames) {
        *base = tr_audio_share(source);
        return TR_OK;
    }
    part.rate_hz = setup->rateless ? rate_hz : source->rate_hz;
    TR_TRY(tr_resample_response(&part, rate_hz, base, error));
    (*base)->frames = tr_min_size((*base)->frames, tr_frames(TR_MAX_RESPONSE_S, rate_hz));
    *base = tr_audio_intern(*base);
    return TR_OK;
}

tr_status tr_playable_new(tr_audio *response, double rate_hz, const tr_playable_setup *setup,
                          tr_playable **playable, tr_error *error)
{
    tr_audio *base = NULL;

    TR_TRY(make_base(response, rate_hz, setup, &base, error));
    *playable = malloc(sizeof(tr_playable));
    if (!*playable) {
        tr_audio_free(base);
        return tr_fail_memory(error);
    }
    **playable = (tr_playable){.owners = 1,
                               .response = tr_audio_share(response),
                               .setup = *setup,
                               .gain = setup->gain == TR_PLAYED_GAIN_OWN ? tr_pink_gain(base) : 1.0,
                               .base = base};
    return TR_OK;
}

tr_playable *tr_playable_share(tr_playable *playable)
{
    atomic_fetch_add(&playable->owners, 1);
    return playable;
}

void tr_playable_free(tr_playable *playable)
{
    if (playable && atomic_fetch_sub(&playable->owners, 1) == 1) {
        tr_reshaper_free(playable->reshaper);
        tr_audio_free(playable->base);
        tr_audio_free(playable->response);
        free(playable);
    }
}

bool tr_playable_is_of(const tr_playable *playable, const tr_audio *response,
                       const tr_playable_setup *setup)
{
    return playable->response == response && playable->setup.trim == setup->trim &&
           playable->setup.blocks_dc == setup->blocks_dc && playable->setup.gain == setup->gain &&
           playable->setup.rateless == setup->rateless;
}

double tr_playable_gain(const tr_playable *playable)
{
    return playable->gain;
}

tr_status tr_playable_longest(const tr_playable *playable, bool reshaped, size_t *frames,
                              tr_error *error)
{
    tr_reshape_range range = {0};

    if (reshaped && tr_reshape_range_of(playable->base, &range, NULL) == TR_ERR_MEMORY) {
        return tr_fail_memory(error);
    }
    *frames = tr_max_size(playable->base->frames, range.max_frames);
    return TR_OK;
}

tr_status tr_playable_warm_up(tr_playable *playable, tr_error *error)
{
    return playable->reshaper ? TR_OK : tr_reshaper_new(playable->base, &playable->reshaper, error);
}

/* The level is in the response itself, so that a cross-fade to another shape keeps it. */
static void set_level(const tr_playable *playable, const tr_audio *shaped, tr_audio *audio)
{
    const tr_played_gain wanted = playable->setup.gain;

    if (wanted == TR_PLAYED_GAIN_RAW ||
        (wanted == TR_PLAYED_GAIN_OWN && shaped == playable->base)) {
        return;
    }

    const double gain = tr_pink_gain(wanted == TR_PLAYED_GAIN_OWN ? shaped : audio);

    if (gain > 0.0) {
        tr_audio_scale(audio, playable->gain / gain);
    }
}

static tr_status finish(const tr_playable *playable, const tr_audio *shaped,
                        const tr_playable_shape *shape, tr_audio **audio, tr_error *error)
{
    const size_t predelay = tr_frames(shape->predelay_s, shaped->rate_hz);
    const size_t length = tr_frames(shape->length_s, shaped->rate_hz);
    const size_t frames = shape->reverse && playable->setup.trim && length == 0
                              ? tr_audible_frames(shaped)
                              : shaped->frames;

    TR_TRY(tr_audio_slice(shaped, -(ptrdiff_t)predelay, predelay + frames, audio, error));
    if (!shape->direct) {
        tr_remove_direct_sound(*audio, predelay);
    }
    if (length > 0) {
        tr_cut_with_fade(*audio, predelay + length);
    }
    if (playable->setup.blocks_dc) {
        tr_remove_offset(*audio, predelay);
    }
    if (shape->reverse) {
        tr_reverse_from(*audio, predelay);
    }
    set_level(playable, shaped, *audio);
    return TR_OK;
}

tr_status tr_playable_make(tr_playable *playable, const tr_playable_shape *shape,
                           tr_reshaped *result, tr_error *error)
{
    *result = (tr_reshaped){.aimed = shape->decay, .reached = shape->decay};
    if (!isnan(shape->decay.rt_s) || !isnan(shape->decay.edt_s) || tr_is_tilted(shape->tilt)) {
        TR_TRY(tr_playable_warm_up(playable, error));
        TR_TRY(tr_reshaper_apply(playable->reshaper, shape->decay, shape->tilt, result, error));
    }

    tr_audio *const reshaped = result->audio;

    result->audio = NULL;

    const tr_status status =
        finish(playable, reshaped ? reshaped : playable->base, shape, &result->audio, error);

    tr_audio_free(reshaped);
    return status;
}
