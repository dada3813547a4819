#include "engine/voices.h"

static const double TAIL_FADE_S = 0.1;
static const double PLAYING_FALL_S = 2.0;
static const double SPILL_FALL_DB = 120.0;

/* For a level that falls by SPILL_FALL_DB in that many frames. */
static tr_fall fall_within(size_t frames)
{
    const double nepers = log(tr_db_to_gain(-SPILL_FALL_DB)) / (double)tr_max_size(frames, 1);

    return (tr_fall){(float)nepers, .gain = 1.0F};
}

static float gain_over(tr_fall *fall, size_t frames)
{
    if (frames != fall->frames) {
        fall->frames = frames;
        fall->gain = expf(fall->nepers * (float)frames);
    }
    return fall->gain;
}

bool tr_voices_init(tr_voices *voices, double rate_hz, tr_block *scratch)
{
    voices->sent = scratch;
    voices->rate_hz = rate_hz;
    voices->dry = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    voices->cut_hz[TR_HIGH_CUT] = TR_OPEN_HZ;
    voices->cut_hz[TR_LOW_CUT] = TR_LOWEST_CUT_HZ;
    voices->retired = tr_ring_new(sizeof(tr_voice *), TR_MAX_VOICES);
    return voices->retired != NULL;
}

static void free_voice(tr_voice *voice)
{
    tr_graph_free(voice ? voice->graph : NULL);
    free(voice);
}

void tr_voices_collect(tr_voices *voices)
{
    for (tr_voice *voice = NULL; voices->retired && tr_ring_read(voices->retired, &voice, 1);) {
        free_voice(voice);
    }
}

void tr_voices_release(tr_voices *voices)
{
    tr_voices_collect(voices);
    free_voice(atomic_load(&voices->pending));
    free_voice(voices->taken);
    for (size_t i = 0; i < voices->count; ++i) {
        free_voice(voices->voices[i]);
    }
    tr_ring_free(voices->retired);
}

tr_status tr_voices_submit(tr_voices *voices, tr_graph *graph, size_t spill_frames, tr_error *error)
{
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, voices->rate_hz);
    tr_voice *const voice = malloc(sizeof *voice);

    if (!voice) {
        return tr_fail_memory(error);
    }

    tr_voice *unheard = atomic_load(&voices->pending);

    /* In one step, so that the first run always finds a graph. */
    *voice = (tr_voice){graph, .send = zero, .wet = zero, .line = zero,
                        .fall = fall_within(tr_frames(PLAYING_FALL_S, voices->rate_hz))};
    do {
        voice->spill_frames = unheard ? unheard->spill_frames : spill_frames;
    } while (!atomic_compare_exchange_weak(&voices->pending, &unheard, voice));
    free_voice(unheard);
    return TR_OK;
}

static void fade(const tr_voices *voices, tr_voice *voice, double seconds)
{
    if (voice->state == TR_VOICE_SOUNDING) {
        voice->state = TR_VOICE_FADING;
        voice->wet = tr_glide_at(voice->wet.value, seconds, voices->rate_hz);
        voice->line = tr_glide_at(voice->line.value, seconds, voices->rate_hz);
        tr_glide_to(&voice->wet, 0.0F);
        tr_glide_to(&voice->line, 0.0F);
    }
}

static void start_cuts(const tr_voices *voices, tr_voice *voice)
{
    for (tr_cut_kind kind = 0; kind < TR_CUT_KINDS; ++kind) {
        voice->cuts[kind] = tr_cut_at(kind, true, voices->cut_hz[kind], voices->rate_hz);
    }
}

void tr_voices_set_cut(tr_voices *voices, tr_cut_kind kind, double corner_hz)
{
    voices->cut_hz[kind] = corner_hz;
    for (size_t i = 0; i < voices->count; ++i) {
        tr_cut_set(&voices->voices[i]->cuts[kind], corner_hz, !voices->has_run);
    }
}

/* Returns `wet`, or the scratch block if a cut is on. */
static const float *const *run_cuts(tr_voice *voice, const float *const *wet,
                                    float *const scratch[TR_SIDES], size_t frames)
{
    for (tr_cut *cut = voice->cuts; cut < voice->cuts + TR_CUT_KINDS; ++cut) {
        if (!tr_gain_rests_at(&cut->amount, 0.0F)) {
            memmove(scratch[0], wet[0], frames * sizeof(float));
            memmove(scratch[1], wet[1], frames * sizeof(float));
            tr_cut_run(cut, scratch, frames);
            wet = tr_read_only(scratch);
        }
    }
    return wet;
}

static void add(tr_voices *voices, tr_voice *voice)
{
    tr_voice *quietest = NULL;
    size_t tails = 0;

    if (voices->count > 0) {
        tr_voice *const before = voices->voices[voices->count - 1];

        tr_graph_inherit(voice->graph, before->graph);
        tr_graph_release(before->graph);
        tr_glide_to(&before->send, 0.0F);
        before->frames_left = before->send.length + voice->spill_frames;
        before->fall = fall_within(before->frames_left);
        before->state = voices->has_run ? before->state : TR_VOICE_SILENT;
    }
    for (size_t i = 0; i < voices->count; ++i) {
        tr_voice *const tail = voices->voices[i];

        if (tail->state == TR_VOICE_SOUNDING) {
            quietest = !quietest || tail->level < quietest->level ? tail : quietest;
            ++tails;
        }
    }
    if (tails > TR_MAX_TAILS) {
        fade(voices, quietest, TAIL_FADE_S);
    }
    tr_glide_aim(&voice->wet, tr_graph_follow(voice->graph)->wet, true);
    start_cuts(voices, voice);
    voices->voices[voices->count++] = voice;
}

void tr_voices_take(tr_voices *voices)
{
    for (size_t i = voices->count; i-- > 1;) {
        tr_voice **const tail = &voices->voices[i - 1];

        if ((*tail)->state == TR_VOICE_SILENT && tr_ring_write(voices->retired, tail, 1)) {
            memmove(tail, tail + 1, (voices->count-- - i) * sizeof(tr_voice *));
        }
    }
    if (voices->count < TR_MAX_VOICES && !voices->taken && atomic_load(&voices->pending)) {
        voices->taken = atomic_exchange(&voices->pending, NULL);
    }
}

tr_graph *tr_voices_current(tr_voices *voices)
{
    if (voices->taken) {
        tr_voice *const taken = voices->taken;

        voices->taken = NULL;
        add(voices, taken);
    }
    return voices->voices[voices->count - 1]->graph;
}

void tr_voices_silence(tr_voices *voices, bool at_once)
{
    voices->passes = false;
    for (size_t i = 0; i < voices->count; ++i) {
        fade(voices, voices->voices[i], TR_GLIDE_S);
        if (at_once) {
            voices->voices[i]->state = TR_VOICE_SILENT;
        }
    }
}

/* A graph that has just been cleared holds nothing that could click, so only its input fades in. */
static bool revive(const tr_voices *voices, tr_voice *voice)
{
    if (!tr_graph_clear_step(voice->graph)) {
        return false;
    }
    voice->state = TR_VOICE_SOUNDING;
    voice->level = 0.0F;
    start_cuts(voices, voice);
    voice->wet.length = voice->line.length = voice->send.length;
    tr_glide_aim(&voice->wet, tr_graph_follow(voice->graph)->wet, true);
    tr_glide_aim(&voice->send, 0.0, true);
    return true;
}

void tr_voices_reset(tr_voices *voices)
{
    tr_voices_current(voices);
    tr_voices_silence(voices, true);
    while (!revive(voices, voices->voices[voices->count - 1])) {
    }
    voices->has_run = false;
}

static void follow(tr_voices *voices, bool bypassed, bool kill_dry)
{
    const tr_mix *const mix = tr_graph_follow(tr_voices_current(voices));
    tr_voice *const voice = voices->voices[voices->count - 1];
    const bool sounds = voice->state == TR_VOICE_SOUNDING ||
                        (voice->state == TR_VOICE_SILENT && revive(voices, voice));
    const bool at_once = !voices->has_run;

    /* Kill-dry cancels the dry sound that the graph itself lets through. */
    const double dry = kill_dry ? -mix->wet * mix->direct : mix->dry;

    if (sounds) {
        tr_glide_aim(&voice->send, !bypassed, at_once);
        tr_glide_aim(&voice->wet, mix->wet, at_once);
        tr_glide_aim(&voice->line, dry, at_once);
    }
    if (kill_dry) {
        tr_glide_aim(&voices->dry, sounds && !bypassed ? dry : 0.0, at_once);
    } else {
        tr_glide_aim(&voices->dry, bypassed ? 1.0 : dry, at_once);
    }
    voices->has_run = true;
}

/* `part` is NULL for silence. */
static void mix_in(tr_voice *voice, tr_glide *gain, const float *const part[TR_SIDES],
                   float *const out[TR_SIDES], size_t frames)
{
    if (part) {
        voice->level = fmaxf(voice->level, gain->value * tr_stereo_peak(part, frames));
        tr_gain_add(gain, part, out, frames);
    } else {
        tr_glide_skip(gain, frames);
    }
}

static void run_voice(tr_voices *voices, tr_voice *voice, const float *const in[TR_SIDES],
                      float *const out[TR_SIDES], size_t frames)
{
    float *const *const sent = TR_SIDES_OF(*voices->sent);
    const bool sends_all = tr_gain_rests_at(&voice->send, 1.0F);

    if (!sends_all) {
        tr_gain_apply(&voice->send, in, sent, frames);
    }

    const float *const *const wet =
        tr_graph_run(voice->graph, sends_all ? in : tr_read_only(sent), frames);

    voice->level *= gain_over(&voice->fall, frames);
    mix_in(voice, &voice->wet, wet ? run_cuts(voice, wet, sent, frames) : NULL, out, frames);
    mix_in(voice, &voice->line, wet ? tr_graph_inline_change(voice->graph) : NULL, out, frames);

    if (voice->state == TR_VOICE_FADING && !tr_glide_is_moving(&voice->wet) &&
        !tr_glide_is_moving(&voice->line)) {
        voice->state = TR_VOICE_SILENT;
    } else if (voice != voices->voices[voices->count - 1]) {
        voice->frames_left -= tr_min_size(frames, voice->frames_left);
        if (voice->frames_left == 0) {
            fade(voices, voice, TR_GLIDE_S);
        }
    }
}

const float *const *tr_voices_run(tr_voices *voices, bool bypassed, bool kill_dry,
                                  const float *const in[TR_SIDES], float *const out[TR_SIDES],
                                  size_t frames)
{
    if (voices->passes && !voices->taken) {
        return in;
    }
    follow(voices, bypassed, kill_dry);
    voices->passes = voices->count == 1 && tr_graph_is_empty(voices->voices[0]->graph) &&
                     tr_gain_rests_at(&voices->voices[0]->send, 1.0F);
    if (voices->passes) {
        return in;
    }

    tr_gain_apply(&voices->dry, in, out, frames);
    for (size_t i = 0; i < voices->count; ++i) {
        if (voices->voices[i]->state != TR_VOICE_SILENT) {
            run_voice(voices, voices->voices[i], in, out, frames);
        }
    }
    return tr_read_only(out);
}
