#include "engine/voices.h"

#include "dsp/gain.h"

static const double TAIL_FADE_S = 0.1;

static void fade(const tr_voices *voices, tr_voice *voice, double seconds)
{
    voice->wet = tr_glide_at(voice->wet.value, seconds, voices->rate_hz);
    voice->fading = true;
    tr_glide_to(&voice->wet, 0.0F);
}

static bool has_faded(const tr_voice *voice)
{
    return voice->fading && !tr_glide_is_moving(&voice->wet);
}

void tr_voices_add(tr_voices *voices, tr_graph *graph, tr_mix mix, size_t tail_frames)
{
    const float first_send = voices->count == 0 && !mix.bypassed ? mix.level : 0.0F;
    size_t tails = 0;

    if (voices->count > 0) {
        tr_voice *const before = &voices->voices[voices->count - 1];

        tr_glide_to(&before->send, 0.0F);
        before->frames_left = before->send.length + tail_frames;
    }
    for (size_t i = voices->count; i-- > 0;) {
        if (!voices->voices[i].fading && ++tails > TR_MAX_TAILS) {
            fade(voices, &voices->voices[i], TAIL_FADE_S);
        }
    }

    voices->voices[voices->count++] = (tr_voice){
        .graph = graph,
        .send = tr_glide_at(first_send, TR_GLIDE_S, voices->rate_hz),
        .wet = tr_glide_at(mix.wet, TR_GLIDE_S, voices->rate_hz),
    };
    tr_voices_set_mix(voices, mix);
}

tr_graph *tr_voices_current(const tr_voices *voices)
{
    return voices->voices[voices->count - 1].graph;
}

void tr_voices_set_mix(tr_voices *voices, tr_mix mix)
{
    tr_voice *const current = &voices->voices[voices->count - 1];

    if (!current->fading) {
        tr_glide_to(&current->send, mix.bypassed ? 0.0F : mix.level);
        tr_glide_to(&current->wet, mix.wet);
    }
}

void tr_voices_fade_all(tr_voices *voices)
{
    for (size_t i = 0; i < voices->count; ++i) {
        fade(voices, &voices->voices[i], TR_GLIDE_S);
    }
}

void tr_voices_run(tr_voices *voices, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                   size_t frames)
{
    float *const *const sent = TR_SIDES_OF(voices->sent);

    for (size_t i = 0; i < voices->count; ++i) {
        tr_voice *const voice = &voices->voices[i];
        const float *source[TR_SIDES] = {in[0], in[1]};

        if (has_faded(voice)) {
            continue;
        }
        if (!tr_gain_rests_at(&voice->send, 1.0F)) {
            tr_gain_apply(&voice->send, in, sent, frames);
            source[0] = sent[0];
            source[1] = sent[in[0] == in[1] ? 0 : 1];
        }
        tr_gain_add(&voice->wet, tr_graph_run(voice->graph, source, frames), out, frames);

        if (i + 1 < voices->count && !voice->fading) {
            voice->frames_left -= tr_min_size(frames, voice->frames_left);
            if (voice->frames_left == 0) {
                fade(voices, voice, TR_GLIDE_S);
            }
        }
    }
}

bool tr_voices_retire(tr_voices *voices, tr_report *report)
{
    for (size_t i = 0; i < voices->count; ++i) {
        tr_voice *const voice = &voices->voices[i];
        tr_kernel *const kernel = tr_graph_collect(voice->graph);

        if (kernel) {
            *report = (tr_report){.kernel = kernel};
            return true;
        }

        /* The one being played stays even after a panic: orders still speak of it. */
        if (i + 1 < voices->count && has_faded(voice)) {
            *report = (tr_report){.graph = voice->graph};
            memmove(voice, voice + 1, (--voices->count - i) * sizeof(tr_voice));
            return true;
        }
    }
    return false;
}
