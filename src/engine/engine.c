#include "engine/engine.h"

#include "base/cpu.h"
#include "dsp/limiter.h"

#include <float.h>

enum {
    METER_BACKLOG = 64
};

static const double FADE_IN_S = 0.2;
static const double KEPT_INPUT_S = 0.5;
static const double METER_S = 0.02;
static const float LOUDEST_LIVE_INPUT = 4.0F; /* no converter gives more */
static const float LOUDEST_INPUT = 1e10F;     /* above even unscaled 32-bit samples */

struct tr_engine {
    double rate_hz;
    tr_engine_mode mode;
    tr_events *events;
    tr_controls *rig;
    _Atomic uint64_t frames;
    tr_ring *meters;
    tr_ring *kept_input; /* NULL unless it is live */

    unsigned rig_version; /* when it was last followed */
    double panics;
    tr_meters stretch; /* since the meters were last sent */
    tr_glide summing;
    tr_glide input_gain;
    tr_glide volume;
    tr_glide mute; /* 0 when muted */
    tr_limiter limiter;
    tr_voices voices[TR_SLOTS];
    tr_block sent;
    tr_block input;
    tr_block played[TR_RIG_SLOTS];
};

tr_engine *tr_engine_new(double rate_hz, tr_engine_mode mode)
{
    tr_engine *const engine = tr_resident_new(sizeof(tr_engine));
    bool whole = engine && (engine->meters = tr_ring_new(sizeof(tr_meters), METER_BACKLOG)) &&
                 (engine->events = tr_events_new()) &&
                 (engine->rig = tr_controls_of_zeros(TR_ENGINE_PANICS + 1));

    for (tr_slot slot = 0; whole && slot < TR_SLOTS; ++slot) {
        whole = tr_voices_init(&engine->voices[slot], rate_hz, &engine->sent);
    }
    if (whole && mode == TR_ENGINE_LIVE) {
        whole = (engine->kept_input = tr_ring_new(sizeof(float), tr_frames(KEPT_INPUT_S, rate_hz)));
    }
    if (!whole) {
        tr_engine_free(engine);
        return NULL;
    }
    engine->rate_hz = rate_hz;
    engine->mode = mode;
    engine->summing = engine->input_gain = engine->volume = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    engine->mute = tr_glide_at(0.0F, FADE_IN_S, rate_hz);
    engine->limiter = tr_limiter_at_rest(rate_hz);
    return engine;
}

void tr_engine_free(tr_engine *engine)
{
    if (engine) {
        for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
            tr_voices_release(&engine->voices[slot]);
        }
        tr_events_free(engine->events);
        tr_controls_free(engine->rig);
        tr_ring_free(engine->meters);
        tr_ring_free(engine->kept_input);
        free(engine);
    }
}

tr_voices *tr_engine_voices(tr_engine *engine, tr_slot slot)
{
    return &engine->voices[slot];
}

tr_events *tr_engine_events(const tr_engine *engine)
{
    return engine->events;
}

tr_controls *tr_engine_rig(const tr_engine *engine)
{
    return engine->rig;
}

void tr_engine_take_meters(tr_engine *engine, tr_meters *meters)
{
    for (tr_meters more; tr_ring_read(engine->meters, &more, 1);) {
        tr_meters_add(meters, &more);
    }
}

size_t tr_engine_take_input(tr_engine *engine, float *samples, size_t frames)
{
    return tr_ring_read(engine->kept_input, samples, frames);
}

uint64_t tr_engine_frames(const tr_engine *engine)
{
    return atomic_load_explicit(&engine->frames, memory_order_relaxed);
}

/* Graphs come first, so that none starts without the values that were sent ahead of it. */
static void receive(tr_engine *engine)
{
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_voices_take(&engine->voices[slot]);
    }
    tr_events_receive(engine->events);
}

static double rig_value(const tr_engine *engine, size_t index)
{
    return atomic_load_explicit(&engine->rig->all[index].number, memory_order_relaxed);
}

static void follow_rig(tr_engine *engine, bool at_once)
{
    const double open = 1.0 - rig_value(engine, TR_RIG_MUTE);

    if (engine->rig_version == engine->rig->version) {
        return;
    }
    engine->rig_version = engine->rig->version;
    tr_glide_aim(&engine->summing, rig_value(engine, TR_RIG_SUM_INPUTS), at_once);
    tr_glide_aim(&engine->input_gain, tr_db_to_gain(rig_value(engine, TR_RIG_INPUT)), at_once);
    tr_glide_aim(&engine->volume, tr_db_to_gain(rig_value(engine, TR_RIG_VOLUME)), at_once);

    /* Only the first rise is slow. */
    if (!at_once && open != (double)engine->mute.target) {
        engine->mute.length = engine->volume.length;
    }
    tr_glide_aim(&engine->mute, open, at_once && engine->mode != TR_ENGINE_LIVE);
    if (engine->panics != rig_value(engine, TR_ENGINE_PANICS)) {
        engine->panics = rig_value(engine, TR_ENGINE_PANICS);
        tr_voices_silence(&engine->voices[TR_SLOT_EFFECT], false);
    }
}

/* Samples that are not finite or are larger than `loudest` become zero. Returns the new peak. */
static float keep_sane(float *samples, size_t frames, float loudest)
{
    const float peak = tr_peak(samples, frames);

    if (peak <= loudest) {
        return peak;
    }
    for (size_t i = 0; i < frames; ++i) {
        samples[i] = fabsf(samples[i]) <= loudest ? samples[i] : 0.0F;
    }
    return tr_peak(samples, frames);
}

static void raise_to(float *held, float peak)
{
    *held = peak > *held ? peak : *held;
}

/* The samples where they are, unless they need mending or an output is about to replace them. */
static const float *clean_side(tr_engine *engine, size_t side, const float *in, bool is_output,
                               size_t frames)
{
    const float loudest = engine->mode == TR_ENGINE_LIVE ? LOUDEST_LIVE_INPUT : LOUDEST_INPUT;
    float *const copy = engine->input.samples[side];
    float peak = tr_peak(in, frames);

    if (!(peak <= loudest) || is_output) {
        in = memmove(copy, in, frames * sizeof(float));
        peak = keep_sane(copy, frames, LOUDEST_INPUT);
    }
    for (size_t i = 0; peak > loudest && i < frames; ++i) {
        copy[i] = fminf(fmaxf(copy[i], -loudest), loudest);
    }
    raise_to(&engine->stretch.input_peak[side], peak);
    return in;
}

static void sum_inputs(tr_engine *engine, const float *const *in, size_t in_count, size_t start,
                       size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        const float share = tr_glide_next(&engine->summing);
        float sum = 0.0F;

        for (size_t channel = 0; channel < in_count; ++channel) {
            sum += in[channel][start + i];
        }
        for (size_t side = 0; side < TR_SIDES; ++side) {
            engine->input.samples[side][i] = (1.0F - share) * in[side][start + i] + share * sum;
        }
    }
}

/* Leaves `sides` pointing at the input as the amplifier gets it. Mono stays one buffer. */
static void take_input(tr_engine *engine, const float *sides[TR_SIDES], float *const out[TR_SIDES],
                       size_t frames)
{
    float *const *const copy = TR_SIDES_OF(engine->input);
    const bool mono = sides[0] == sides[1];

    for (size_t side = 0; side < (mono ? 1 : TR_SIDES); ++side) {
        sides[side] = clean_side(engine, side, sides[side],
                                 sides[side] == out[0] || sides[side] == out[1], frames);
    }
    if (!tr_gain_rests_at(&engine->input_gain, 1.0F)) {
        tr_gain_apply(&engine->input_gain, sides, copy, frames);
        sides[0] = copy[0];
        sides[1] = copy[1];
    }
    if (mono) {
        sides[1] = sides[0];
        engine->stretch.input_peak[1] = engine->stretch.input_peak[0];
    }
}

static void keep_input(tr_engine *engine, const float *const in[TR_SIDES], size_t frames)
{
    float *const mono = engine->sent.samples[0];

    for (size_t i = 0; i < frames; ++i) {
        mono[i] = 0.5F * (in[0][i] + in[1][i]);
    }
    tr_ring_write(engine->kept_input, mono, frames);
}

/* Returns the peak of both sides. */
static float guard_output(tr_engine *engine, float *const out[TR_SIDES], size_t frames)
{
    float both = 0.0F;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        float peak = tr_peak(out[side], frames);

        if (!(peak <= (engine->mode == TR_ENGINE_LIVE ? LOUDEST_INPUT : FLT_MAX))) {
            for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
                tr_voices_silence(&engine->voices[slot], true);
            }
            peak = keep_sane(out[side], frames, LOUDEST_INPUT);
        }
        raise_to(&engine->stretch.output_peak[side], peak);
        raise_to(&both, peak);
    }
    return both;
}

static void run_block(tr_engine *engine, const float *in[TR_SIDES], float *const out[TR_SIDES],
                      size_t frames)
{
    take_input(engine, in, out, frames);
    if (engine->kept_input && engine->mute.target == 0.0F) {
        keep_input(engine, in, frames);
    }

    const float *const *const amplified =
        tr_voices_run(&engine->voices[TR_SLOT_AMP], false, false, in,
                      TR_SIDES_OF(engine->played[TR_SLOT_AMP]), frames);
    const float *const *const dry =
        tr_voices_run(&engine->voices[TR_SLOT_CABINET], false, false, amplified,
                      TR_SIDES_OF(engine->played[TR_SLOT_CABINET]), frames);

    tr_voices_run(&engine->voices[TR_SLOT_EFFECT], rig_value(engine, TR_RIG_BYPASS) != 0.0,
                  rig_value(engine, TR_RIG_KILL_DRY) != 0.0, dry, out, frames);
    if (!tr_gain_rests_at(&engine->volume, 1.0F)) {
        tr_gain_apply(&engine->volume, tr_read_only(out), out, frames);
    }
    if (!tr_gain_rests_at(&engine->mute, 1.0F)) {
        tr_gain_apply(&engine->mute, tr_read_only(out), out, frames);
    }

    const float peak = engine->mode == TR_ENGINE_OFFLINE ? 0.0F : guard_output(engine, out, frames);

    if (engine->mode == TR_ENGINE_LIVE) {
        engine->stretch.limited |= tr_limiter_run(&engine->limiter, out, frames, peak);
    }
}

void tr_engine_run(tr_engine *engine, const float *const *in, size_t in_count,
                   float *const out[TR_SIDES], size_t frames)
{
    const uint64_t mode = tr_denormals_flush();

    for (size_t done = 0; done < frames; done += TR_MAX_BLOCK) {
        const size_t piece = tr_min_size(TR_MAX_BLOCK, frames - done);
        const float *sides[TR_SIDES] = {in[0] + done, in[in_count > 1] + done};

        receive(engine);
        follow_rig(engine, tr_engine_frames(engine) == 0);
        if (in_count > 1 && !tr_gain_rests_at(&engine->summing, 0.0F)) {
            sum_inputs(engine, in, in_count, done, piece);
            sides[0] = engine->input.samples[0];
            sides[1] = engine->input.samples[1];
        }
        run_block(engine, sides, (float *const[]){out[0] + done, out[1] + done}, piece);
        atomic_store_explicit(&engine->frames, tr_engine_frames(engine) + piece,
                              memory_order_relaxed);
    }
    tr_denormals_restore(mode);

    /* While the ring is full, the stretch just grows. */
    engine->stretch.audio_s += (double)frames / engine->rate_hz;
    engine->stretch.tails = tr_max_size(engine->voices[TR_SLOT_EFFECT].count, 1) - 1;
    if (engine->stretch.audio_s >= METER_S && tr_ring_write(engine->meters, &engine->stretch, 1)) {
        engine->stretch = (tr_meters){0};
    }
}

bool tr_engine_turn(tr_engine *engine, tr_param_id id, double value)
{
    if (id.node == TR_RIG) {
        tr_events_receive(engine->events);
        tr_controls_set(engine->rig, &engine->rig->all[id.index], value);
        return true;
    }
    receive(engine);
    return tr_graph_set(tr_voices_current(&engine->voices[TR_SLOT_EFFECT]), id, value);
}

void tr_engine_reset(tr_engine *engine)
{
    receive(engine);
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_voices_reset(&engine->voices[slot]);
    }
}

bool tr_engine_is_silent(tr_engine *engine)
{
    tr_events_receive(engine->events);
    return rig_value(engine, TR_RIG_MUTE) != 0.0 && tr_gain_rests_at(&engine->mute, 0.0F);
}
