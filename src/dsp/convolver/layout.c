#include "dsp/convolver/layout.h"

#include "base/maths.h"
#include "dsp/convolver/transform.h"

#include <stdint.h>

/*
 * Costs are in nanoseconds for both sides, roughly as on the machine of docs/performance.md. They
 * are constants, not timed at start, so that a layout and its rounding errors can be repeated.
 */
static const double BLOCK_NS = 70.0;        /* the calls that a block takes */
static const double SHORT_FFT_NS = 3.5;     /* a frame, there and back */
static const double FFT_DOUBLING_NS = 0.12; /* more for each doubling of the size */
static const double GRID_NS = 3.0;          /* more where the transform has several rows */
static const double NEAR_NS = 0.2;          /* a frame and partition, summed block by block */
static const double AHEAD_NS = 0.15;        /* the same, summed for several blocks at once */
static const double UNCACHED_NS = 0.25;     /* more for a pass over a stage that outgrows L2 */
static const double CACHED_FRAMES = 32768.0;

/*
 * Shares of real time on that machine, with warm caches. After a sleep between periods the same
 * work takes several times as long, and there must be room for a machine ten times slower.
 */
static const double STAGE_LOAD = 0.0012;
static const double CATCH_UP_LOAD = 0.02;

/* How much the cost at the capacity counts, beside the cost at the first response's length. */
static const double CAPACITY_WEIGHT = 0.03;

/* How much a period with every stage's longest step in it counts, beside an average one. */
static const double PEAK_WEIGHT = 0.05;
static const double LONGEST_STEP = 0.25; /* of a row's work for both sides */

enum {
    ROW_PERIODS = 16,
    SHORTEST_ROW = 512,
    LONGEST_GRID_ROW = 1024,
    LONGEST_SINGLE_ROW = 4096, /* past this, FFTW's estimated plans are slow */
    LEAST_CATCH_UP_SPEED = 4   /* times real time, so that the history still holds what is needed */
};

typedef struct {
    size_t period;
    size_t frames;
    double paths;    /* into each side */
    double frame_ns; /* real time for one frame; infinite when offline */
} job;

static size_t divide_up(size_t value, size_t divisor)
{
    return (value + divisor - 1) / divisor;
}

size_t tr_stage_partitions(const tr_stage_layout *stage, size_t frames)
{
    if (frames <= stage->offset) {
        return 0;
    }
    return tr_min_size(divide_up(frames - stage->offset, stage->size), stage->partitions);
}

static double transforms_ns(const tr_stage_layout *stage)
{
    const size_t size = stage->size;

    return BLOCK_NS / (double)size + SHORT_FFT_NS +
           FFT_DOUBLING_NS * log2((double)size / TR_SMALLEST_TRANSFORM) +
           (size > stage->row_bins ? GRID_NS : 0.0);
}

/* For a frame. Only `calls` of the head's are ever more than one a block. */
static double stage_ns(const job *work, const tr_stage_layout *stage, size_t frames, double calls)
{
    const size_t partitions = tr_stage_partitions(stage, frames);
    const bool ahead = partitions > TR_AHEAD_BLOCKS;
    const double near = ahead ? TR_AHEAD_BLOCKS : (double)partitions;
    const double far = (double)partitions - near;
    const double span = (double)(partitions * stage->size);
    const double uncached_ns = UNCACHED_NS * span / (span + CACHED_FRAMES);
    const double near_ns = (near + (ahead ? 1.0 : 0.0)) * (NEAR_NS + uncached_ns);
    const double far_ns = far * (AHEAD_NS + uncached_ns / TR_AHEAD_BLOCKS);

    /* Past the response's end, a stage only keeps its history. */
    if (partitions == 0) {
        return transforms_ns(stage) / 2.0;
    }
    return calls * (transforms_ns(stage) + work->paths * near_ns) + work->paths * far_ns;
}

static double layout_ns(const job *work, const tr_stack_layout *layout)
{
    /* The head is transformed at the end of each call and of each block. These often coincide. */
    const size_t head = layout->stages[0].size;
    const size_t common = tr_min_size(head, work->period & -work->period);
    double sum_ns = 0.0;

    for (size_t i = 0; i < layout->stage_count; ++i) {
        const double calls = i == 0 ? 1.0 + (double)(head - common) / (double)work->period : 1.0;
        const tr_stage_layout *const stage = &layout->stages[i];
        const double usual_ns = stage_ns(work, stage, work->frames, calls);
        const double step_ns = i == 0 ? 0.0 : LONGEST_STEP * (double)stage->row_bins * usual_ns;

        sum_ns += usual_ns + PEAK_WEIGHT * step_ns / (double)work->period +
                  CAPACITY_WEIGHT * stage_ns(work, stage, layout->capacity_frames, calls);
    }
    return sum_ns;
}

static double load_of(const job *work, const tr_stage_layout *stage)
{
    return stage_ns(work, stage, work->frames, 1.0) / work->frame_ns;
}

/* Shorter rows cost more, but make steps that suit a short period. */
static size_t row_bins_for(const job *work, size_t size)
{
    const size_t longest = tr_max_size(tr_power_of_two(ROW_PERIODS * work->period), SHORTEST_ROW);
    size_t bins = tr_min_size(longest, LONGEST_GRID_ROW);

    if (size <= tr_min_size(longest, LONGEST_SINGLE_ROW)) {
        return size;
    }
    while (bins < TR_SIMD_BINS * (size / bins)) {
        bins *= 2;
    }
    return bins;
}

/* A stage that runs from `offset` to the capacity. */
static tr_stage_layout last_stage(const job *work, size_t size, size_t offset, size_t capacity)
{
    tr_stage_layout stage = {.size = size,
                             .row_bins = row_bins_for(work, size),
                             .offset = offset,
                             .partitions = SIZE_MAX};

    stage.partitions = tr_stage_partitions(&stage, capacity);
    return stage;
}

/* Ends the last stage as early as a stage of `size` can take over. False if nothing is left. */
static bool append_stage(const job *work, tr_stack_layout *layout, size_t size)
{
    tr_stage_layout *const before = &layout->stages[layout->stage_count - 1];
    const tr_stage_layout unspread = last_stage(work, size, size, layout->capacity_frames);
    const size_t busy_frames = (size_t)((double)size * load_of(work, &unspread) / STAGE_LOAD);
    const size_t slack =
        tr_min_size(busy_frames - tr_min_size(busy_frames, work->period), size - before->size);

    before->partitions = divide_up(size + slack - before->offset, before->size);

    const size_t offset = before->offset + before->partitions * before->size;

    layout->stages[layout->stage_count++] = last_stage(work, size, offset, layout->capacity_frames);
    return offset < layout->capacity_frames;
}

static tr_stack_layout head_alone(const job *work, tr_stack_layout layout, size_t size)
{
    layout.stage_count = 1;
    layout.stages[0] = last_stage(work, size, 0, layout.capacity_frames);
    return layout;
}

/* `sizes` has a bit for each stage's partition size. False if they do not make a layout. */
static bool stack_stages(const job *work, size_t sizes, tr_stack_layout *layout)
{
    *layout = head_alone(work, *layout, sizes & -sizes);
    for (sizes &= sizes - 1; sizes != 0; sizes &= sizes - 1) {
        if (layout->stage_count >= TR_MAX_STAGES || !append_stage(work, layout, sizes & -sizes)) {
            return false;
        }
    }
    return true;
}

static tr_stack_layout cheapest_stack(const job *work, tr_stack_layout uniform)
{
    tr_stack_layout best = uniform;
    double best_ns = layout_ns(work, &best);

    for (size_t sizes = TR_SMALLEST_TRANSFORM; sizes / 2 < TR_LARGEST_TRANSFORM;
         sizes += TR_SMALLEST_TRANSFORM) {
        tr_stack_layout layout = uniform;

        if ((sizes & -sizes) <= uniform.stages[0].size && stack_stages(work, sizes, &layout) &&
            layout_ns(work, &layout) < best_ns) {
            best = layout;
            best_ns = layout_ns(work, &layout);
        }
    }
    return best;
}

static void set_catch_up_pace(const job *work, tr_stage_layout *stage)
{
    const double share = load_of(work, stage) / CATCH_UP_LOAD;

    stage->catch_up_frames =
        (size_t)((double)stage->size * fmin(share, 1.0 / LEAST_CATCH_UP_SPEED));
    stage->heavy = share > 1.0;
}

tr_stack_layout tr_stack_choose(const tr_convolver_spec *spec, const tr_audio *response)
{
    const bool offline = spec->block_frames == 0;
    const job work = {
        .period = offline ? TR_MAX_BLOCK : tr_min_size(spec->block_frames, TR_MAX_BLOCK),
        .frames = tr_max_size(response->frames, 1),
        .paths = response->channels == TR_TRUE_STEREO_CHANNELS ? 2.0 : 1.0,
        .frame_ns = offline ? (double)INFINITY : 1e9 / response->rate_hz,
    };
    const tr_stack_layout empty = {
        .channels = response->channels,
        .capacity_frames = tr_max_size(spec->capacity_frames, work.frames),
        .packed = !offline && (double)work.frames > CACHED_FRAMES,
    };
    const size_t largest_head = tr_power_of_two(tr_max_size(work.period, TR_SMALLEST_TRANSFORM));
    tr_stack_layout layout = head_alone(&work, empty, largest_head);

    if (spec->partitioning == TR_PARTITIONING_AUTO) {
        layout = cheapest_stack(&work, layout);
    }
    for (size_t i = 0; i < layout.stage_count; ++i) {
        set_catch_up_pace(&work, &layout.stages[i]);
    }
    return layout;
}
