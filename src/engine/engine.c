#include "engine/engine.h"

#include "base/cpu.h"
#include "base/monotonic.h"
#include "base/ring.h"
#include "dsp/gain.h"
#include "dsp/limiter.h"
#include "engine/voices.h"

enum {
    ORDERS = 256,
    REPORTS = 256,
    REPORTS_KEPT_FOR_OBJECTS = 64,
    /* Reading the clock costs as much as a twentieth of a short block. A prime, so that the calls
     * that are timed meet every phase of a convolver's schedule. */
    CALLS_PER_TIMING = 7,
};

static const double FADE_IN_S = 0.2;
static const double METER_S = 0.02;
static const float LOUDEST_LIVE_INPUT = 4.0F; /* no converter gives more */
static const float LOUDEST_INPUT = 1e10F;     /* above even unscaled 32-bit samples */

struct tr_engine {
    double rate_hz;
    bool live;
    tr_ring *orders;
    tr_ring *reports;
    tr_order held; /* read from the ring, but not yet carried out */
    bool holding;

    tr_glide dry;
    tr_glide master;
    tr_limiter limiter;
    unsigned calls;
    tr_report stretch; /* the meters since they were last sent */

    tr_block input;
    tr_voices voices;
};

tr_engine *tr_engine_new(tr_graph *graph, tr_mix mix, double rate_hz, bool live)
{
    tr_engine *const engine = tr_allocate_with_blocks(sizeof(tr_engine));

    if (!engine) {
        return NULL;
    }
    engine->orders = tr_ring_new(sizeof(tr_order), ORDERS);
    engine->reports = tr_ring_new(sizeof(tr_report), REPORTS);
    if (!engine->orders || !engine->reports) {
        tr_ring_free(engine->orders);
        tr_ring_free(engine->reports);
        free(engine);
        return NULL;
    }

    engine->rate_hz = rate_hz;
    engine->live = live;
    engine->dry = tr_glide_at(mix.bypassed ? 1.0F : mix.dry, TR_GLIDE_S, rate_hz);
    engine->master = tr_glide_at(live || mix.muted ? 0.0F : 1.0F, FADE_IN_S, rate_hz);
    tr_glide_to(&engine->master, mix.muted ? 0.0F : 1.0F);
    engine->limiter = tr_limiter_at_rest(rate_hz);
    engine->voices.rate_hz = rate_hz;
    tr_voices_add(&engine->voices, graph, mix, 0);
    return engine;
}

void tr_engine_free(tr_engine *engine)
{
    tr_report report;

    if (!engine) {
        return;
    }
    while (engine->holding || tr_ring_read(engine->orders, &engine->held, 1)) {
        tr_graph_free(engine->held.graph);
        tr_kernel_free(engine->held.kernel);
        engine->holding = false;
    }
    while (tr_engine_receive(engine, &report)) {
        tr_graph_free(report.graph);
        tr_kernel_free(report.kernel);
    }
    for (size_t i = 0; i < engine->voices.count; ++i) {
        tr_graph_free(engine->voices.voices[i].graph);
    }
    tr_ring_free(engine->orders);
    tr_ring_free(engine->reports);
    free(engine);
}

size_t tr_engine_queue_space(const tr_engine *engine)
{
    return tr_ring_space(engine->orders);
}

void tr_engine_send(tr_engine *engine, const tr_order *order)
{
    tr_ring_write(engine->orders, order, 1);
}

bool tr_engine_receive(tr_engine *engine, tr_report *report)
{
    return tr_ring_read(engine->reports, report, 1) == 1;
}

static void set_mix(tr_engine *engine, tr_mix mix)
{
    const float master = mix.muted ? 0.0F : 1.0F;

    tr_voices_set_mix(&engine->voices, mix);
    tr_glide_to(&engine->dry, mix.bypassed ? 1.0F : mix.dry);
    if (master != engine->master.target) {
        engine->master = tr_glide_at(engine->master.value, TR_GLIDE_S, engine->rate_hz);
        tr_glide_to(&engine->master, master);
    }
}

static void carry_out(tr_engine *engine, const tr_order *order)
{
    tr_graph *const graph = tr_voices_current(&engine->voices);
    tr_report displaced = {0};

    switch (order->kind) {
    case TR_ORDER_LOAD:
        tr_voices_add(&engine->voices, order->graph, order->mix, order->tail_frames);
        set_mix(engine, order->mix);
        break;
    case TR_ORDER_SET:
        tr_graph_set(graph, order->key, order->value);
        break;
    case TR_ORDER_DECAY:
        tr_graph_set_decay(graph, order->decay);
        break;
    case TR_ORDER_KERNEL:
        displaced.kernel =
            tr_convolver_offer(tr_graph_convolver(graph, order->key.node), order->kernel);
        tr_ring_write(engine->reports, &displaced, displaced.kernel != NULL);
        break;
    case TR_ORDER_MIX:
        set_mix(engine, order->mix);
        break;
    case TR_ORDER_PANIC:
        tr_voices_fade_all(&engine->voices);
        break;
    }
}

/* An order that needs a free voice, or room to hand something back, waits for a later block. */
static void take_orders(tr_engine *engine)
{
    while (engine->holding || tr_ring_read(engine->orders, &engine->held, 1)) {
        engine->holding = (engine->held.graph && engine->voices.count == TR_MAX_VOICES) ||
                          (engine->held.kernel && tr_ring_space(engine->reports) == 0);
        if (engine->holding) {
            return;
        }
        carry_out(engine, &engine->held);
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
static const float *clean_side(const tr_engine *engine, const float *in, bool is_output,
                               float *copy, size_t frames, float *peak)
{
    const float loudest = engine->live ? LOUDEST_LIVE_INPUT : LOUDEST_INPUT;

    *peak = tr_peak(in, frames);
    if (*peak <= loudest && !is_output) {
        return in;
    }

    memcpy(copy, in, frames * sizeof(float));
    *peak = keep_sane(copy, frames, LOUDEST_INPUT);
    for (size_t i = 0; *peak > loudest && i < frames; ++i) {
        copy[i] = fminf(fmaxf(copy[i], -loudest), loudest);
    }
    return copy;
}

static void take_input(tr_engine *engine, const float *const in[TR_SIDES],
                       float *const out[TR_SIDES], const float *clean[TR_SIDES], size_t frames)
{
    float peak = 0.0F;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        const bool is_output = in[side] == out[0] || in[side] == out[1];

        clean[side] = side > 0 && in[side] == in[0]
                          ? clean[0]
                          : clean_side(engine, in[side], is_output, engine->input.samples[side],
                                       frames, &peak);
        raise_to(&engine->stretch.meters.input_peak[side], peak);
    }
}

static void guard_output(tr_engine *engine, float *const out[TR_SIDES], size_t frames)
{
    float both = 0.0F;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        float peak = tr_peak(out[side], frames);

        if (!(peak <= LOUDEST_INPUT)) {
            engine->stretch.overflowed |= !isfinite(peak);
            peak = keep_sane(out[side], frames, LOUDEST_INPUT);
        }
        raise_to(&engine->stretch.meters.output_peak[side], peak);
        raise_to(&both, peak);
    }
    engine->stretch.meters.limited |= tr_limiter_run(&engine->limiter, out, frames, both);
}

static void run_block(tr_engine *engine, const float *const in[TR_SIDES],
                      float *const out[TR_SIDES], size_t frames)
{
    const float *clean[TR_SIDES];
    tr_report retired;

    take_orders(engine);
    take_input(engine, in, out, clean, frames);

    tr_gain_apply(&engine->dry, clean, out, frames);
    tr_voices_run(&engine->voices, clean, out, frames);
    if (!tr_gain_rests_at(&engine->master, 1.0F)) {
        tr_gain_apply(&engine->master, tr_read_only(out), out, frames);
    }
    if (engine->live) {
        guard_output(engine, out, frames);
    }

    while (tr_ring_space(engine->reports) > 0 && tr_voices_retire(&engine->voices, &retired)) {
        tr_ring_write(engine->reports, &retired, 1);
    }
}

/* While the ring has no room to spare, the stretch just grows. */
static void report_meters(tr_engine *engine, size_t frames, double busy_s)
{
    tr_meters *const meters = &engine->stretch.meters;

    meters->audio_s += (double)frames / engine->rate_hz;
    meters->busy_s += busy_s;
    if (meters->audio_s >= METER_S && tr_ring_space(engine->reports) > REPORTS_KEPT_FOR_OBJECTS) {
        meters->tails = engine->voices.count - 1;
        tr_ring_write(engine->reports, &engine->stretch, 1);
        engine->stretch = (tr_report){0};
    }
}

void tr_engine_run(tr_engine *engine, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                   size_t frames)
{
    const bool timed = engine->live && ++engine->calls % CALLS_PER_TIMING == 0;
    const double start_s = timed ? tr_monotonic_s() : 0.0;
    const uint64_t mode = tr_denormals_flush();

    for (size_t done = 0; done < frames; done += TR_MAX_BLOCK) {
        run_block(engine, (const float *const[]){in[0] + done, in[1] + done},
                  (float *const[]){out[0] + done, out[1] + done},
                  tr_min_size(TR_MAX_BLOCK, frames - done));
    }
    tr_denormals_restore(mode);

    if (engine->live) {
        report_meters(engine, frames,
                      timed ? CALLS_PER_TIMING * (tr_monotonic_s() - start_s) : 0.0);
    }
}

bool tr_engine_is_silent(const tr_engine *engine)
{
    return tr_gain_rests_at(&engine->master, 0.0F);
}
