/* Compiled once for each instruction set. The compiler vectorises the loops over a span. */
#include "dsp/effects/plate_kernel.h"

#include "dsp/effects/vector.h"

/* Adds a span of `samples`, times the glide, to `sum`. */
static inline void add_gliding(tr_glide *gain, const float *restrict samples, float *restrict sum)
{
    if (tr_glide_is_moving(gain)) {
        const tr_ramp ramp = tr_ramp_next(gain);

        for (int i = 0; i < TR_SPAN; ++i) {
            sum[i] += tr_ramp_at(ramp, i) * samples[i];
        }
        return;
    }

    const float steady = gain->value;

    for (int i = 0; i < TR_SPAN; ++i) {
        sum[i] += steady * samples[i];
    }
}

/* The next span, at a delay that moves evenly between two that are both over TR_SPAN + 2. */
static inline void read_swept(const tr_delay_line *line, double from, double to,
                              float *restrict out)
{
    const ptrdiff_t whole = (ptrdiff_t)from;
    const double step = (to - from) / TR_SPAN;
    const float *const near = tr_delay_line_back(line, (size_t)whole + 2);

    /* Most spans stay between the same two frames and do not wrap, and that loop vectorises. */
    if ((ptrdiff_t)to == whole && near + 3 <= line->ring + line->size) {
        for (int i = 0; i < TR_SPAN; ++i) {
            out[i] =
                tr_interpolate(near + i, (float)(from - (double)whole) + (float)step * (float)i);
        }
        return;
    }
    for (int i = 0; i < TR_SPAN; ++i) {
        out[i] = tr_delay_line_between(line, from + (step - 1.0) * i);
    }
}

/* Adds what leaves a line in the next span. */
static inline void add_delayed(tr_plate_half *half, size_t line, float *sum)
{
    const float *const delayed = tr_delay_line_back(&half->lines[line], half->lengths[line]);

    tr_span_prefetch(delayed + TR_SPAN);
    add_gliding(&half->gains[line], delayed, sum);
}

static inline void write_span(tr_delay_line *line, const float *samples)
{
    memcpy(line->ring + line->at, samples, TR_SPAN * sizeof(float));
    if (line->at == 0) {
        tr_delay_line_mirror(line);
    }
    tr_delay_line_advance(line);
}

static inline void pass_all(tr_delay_line *line, float gain, const float *restrict delayed,
                            float *restrict samples)
{
    float fed[TR_SPAN];

    for (size_t i = 0; i < TR_SPAN; ++i) {
        fed[i] = samples[i] + gain * delayed[i];
        samples[i] = delayed[i] - gain * fed[i];
    }
    write_span(line, fed);
}

static inline void pass_swept(tr_plate_half *half, double sweep, float *samples)
{
    tr_delay_line *const line = &half->lines[TR_PLATE_SWEPT_ALLPASS];
    const double length = (double)half->lengths[TR_PLATE_SWEPT_ALLPASS];
    float swept[TR_SPAN];
    float delayed[TR_SPAN] = {0};

    read_swept(line, length + half->sweep, length + sweep, swept);
    add_gliding(&half->gains[TR_PLATE_SWEPT_ALLPASS], swept, delayed);
    half->sweep = sweep;
    pass_all(line, TR_PLATE_SWEPT_GAIN, delayed, samples);
}

/* Each filter waits for its last frame, so the two run side by side. */
static inline void damp(tr_plate_half halves[TR_SIDES], tr_stereo_span *span)
{
    const tr_ramp poles[TR_SIDES] = {tr_ramp_next(&halves[0].pole), tr_ramp_next(&halves[1].pole)};
    float lows[TR_SIDES] = {halves[0].low, halves[1].low};
    tr_stereo_span kept;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (int i = 0; i < TR_SPAN; ++i) {
            kept.sides[side][i] = tr_ramp_at(poles[side], i);
            span->sides[side][i] *= 1.0F - kept.sides[side][i];
        }
    }
    for (size_t i = 0; i < TR_SPAN; ++i) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            lows[side] = span->sides[side][i] + kept.sides[side][i] * lows[side];
            span->sides[side][i] = lows[side];
        }
    }
    halves[0].low = lows[0];
    halves[1].low = lows[1];
}

void TR_KERNEL(tr_plate_step)(void *context, const tr_stereo_span *in, tr_stereo_span *out)
{
    struct tr_plate *const tank = context;
    const tr_ramp input_gain = tr_ramp_next(&tank->input_gain);
    const double depth = (double)tr_glide_skip(&tank->depth, TR_SPAN);
    const double sweeps[TR_SIDES] = {depth * tank->sweeper.sine, depth * tank->sweeper.cosine};
    tr_stereo_span middle = {0};

    /* A side is first heard from the other side's half. */
    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_plate_half *const half = &tank->halves[side];
        float entering[TR_SPAN];

        for (int i = 0; i < TR_SPAN; ++i) {
            entering[i] = tr_ramp_at(input_gain, i) * in->sides[1 - side][i];
        }
        tr_loops_run_allpasses(half->diffuser, entering, TR_SPAN);
        add_delayed(&tank->halves[1 - side], TR_PLATE_LAST_DELAY, entering);
        add_delayed(half, TR_PLATE_FIRST_DELAY, middle.sides[side]);
        pass_swept(half, sweeps[side], entering);
        write_span(&half->lines[TR_PLATE_FIRST_DELAY], entering);
    }
    damp(tank->halves, &middle);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_plate_half *const half = &tank->halves[side];
        float delayed[TR_SPAN] = {0};

        add_delayed(half, TR_PLATE_FIXED_ALLPASS, delayed);
        pass_all(&half->lines[TR_PLATE_FIXED_ALLPASS], TR_PLATE_FIXED_GAIN, delayed,
                 middle.sides[side]);
        write_span(&half->lines[TR_PLATE_LAST_DELAY], middle.sides[side]);
    }
    tr_oscillator_step(&tank->sweeper);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (tr_plate_tap *tap = tank->taps[side]; tap < tank->taps[side] + TR_PLATE_TAPS; ++tap) {
            const tr_delay_line *const line = &tank->halves[tap->half].lines[tap->line];

            add_gliding(&tap->gain, tr_delay_line_back(line, TR_SPAN + tap->offset),
                        out->sides[side]);
        }
    }
}
