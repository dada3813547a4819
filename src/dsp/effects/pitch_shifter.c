#include "dsp/effects/pitch_shifter.h"

#include <complex.h>
#include <fftw3.h>

enum {
    OVERLAP = 4,
    LARGEST_FRAME = 16384, /* more would be too much work for one callback */
};

/* At least. It parts the notes of a close chord at the bottom of a guitar. */
static const double FRAME_S = 0.16;

/* Nothing is shifted from or to below this, where a shift would hardly move it. */
static const double LOWEST_HZ = 60.0;

/* The high cut is a third-order Butterworth, and nothing is left this far above its corner. */
static const double STOP_RATIO = 1.6;

struct tr_pitch_shifter {
    tr_arena arena;
    double rate_hz;
    size_t size;
    size_t hop;
    size_t filled; /* of the hop */
    float *window;
    float *in;  /* the latest frame */
    float *out; /* the overlap-add, from the hop that is being played */
    float *samples;
    float complex *spectrum;
    float complex *previous;
    float complex *shifted;
    float *powers;
    float *turns; /* for each bin, the phase added to its peak in the last frame, in cycles */
    fftwf_plan forward;
    fftwf_plan inverse;
};

static size_t frame_size(double rate_hz)
{
    return tr_min_size(tr_power_of_two(tr_frames(FRAME_S, rate_hz)), LARGEST_FRAME);
}

double tr_pitch_shifter_delay_s(double rate_hz)
{
    return (double)frame_size(rate_hz) / rate_hz;
}

double tr_pitch_shift_gain(tr_pitch_shift shift, double hz)
{
    const double above = hz / shift.high_cut_hz;

    if (fmin(hz, hz / shift.ratio) < LOWEST_HZ || above > STOP_RATIO) {
        return 0.0;
    }
    return 1.0 / sqrt(1.0 + tr_square(above * above * above));
}

static bool allocate(tr_pitch_shifter *shifter)
{
    tr_arena *const arena = &shifter->arena;
    const size_t bins = shifter->size / 2 + 1;

    shifter->window = tr_arena_take(arena, shifter->size, sizeof(float));
    shifter->in = tr_arena_take_signal(arena, shifter->size, sizeof(float));
    shifter->out = tr_arena_take_signal(arena, shifter->size, sizeof(float));
    shifter->samples = tr_arena_take(arena, shifter->size, sizeof(float));
    shifter->spectrum = tr_arena_take(arena, bins, sizeof(float complex));
    shifter->previous = tr_arena_take_signal(arena, bins, sizeof(float complex));
    shifter->shifted = tr_arena_take(arena, bins, sizeof(float complex));
    shifter->powers = tr_arena_take(arena, bins, sizeof(float));
    shifter->turns = tr_arena_take_signal(arena, bins, sizeof(float));
    if (arena->failed) {
        return false;
    }

    /* Out of place and free to spoil their input, these never allocate when they run. */
    shifter->forward = fftwf_plan_dft_r2c_1d((int)shifter->size, shifter->samples,
                                             shifter->spectrum, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    shifter->inverse = fftwf_plan_dft_c2r_1d((int)shifter->size, shifter->shifted, shifter->samples,
                                             FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    return shifter->forward && shifter->inverse;
}

tr_pitch_shifter *tr_pitch_shifter_new(double rate_hz)
{
    tr_pitch_shifter *const shifter = tr_arena_new(sizeof *shifter, false);

    if (!shifter) {
        return NULL;
    }
    shifter->rate_hz = rate_hz;
    shifter->size = frame_size(rate_hz);
    shifter->hop = shifter->size / OVERLAP;
    if (!allocate(shifter)) {
        tr_pitch_shifter_free(shifter);
        return NULL;
    }

    /* Hann, used twice. The scale undoes the transforms' gain and that of the overlap. */
    const double scale = 1.0 / sqrt(0.375 * OVERLAP * (double)shifter->size);

    for (size_t i = 0; i < shifter->size; ++i) {
        shifter->window[i] =
            (float)(scale * tr_square(sin(M_PI * (double)i / (double)shifter->size)));
    }
    return shifter;
}

void tr_pitch_shifter_free(tr_pitch_shifter *shifter)
{
    if (shifter) {
        fftwf_destroy_plan(shifter->forward);
        fftwf_destroy_plan(shifter->inverse);
        tr_arena_release(&shifter->arena);
    }
}

void tr_pitch_shifter_clear(tr_pitch_shifter *shifter)
{
    tr_arena_clear(&shifter->arena);
    shifter->filled = 0;
}

void tr_pitch_shifter_skip(tr_pitch_shifter *shifter, size_t spans)
{
    tr_arena_clear(&shifter->arena);
    shifter->filled = (shifter->filled + spans * TR_SPAN) % shifter->hop;
}

const float *tr_pitch_shifter_output(const tr_pitch_shifter *shifter)
{
    return shifter->out + shifter->filled;
}

/* The operator also looks for infinities, which is slow. */
static inline float complex times(float complex a, float complex b)
{
    return __builtin_complex(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                             crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

/* Wraps a phase of a few thousand cycles at most into -0.5 to 0.5. */
static inline float wrapped(float cycles)
{
    return cycles - (float)lrintf(cycles);
}

/* A peak's frequency in bins, from how far its phase has moved in one hop. */
static float frequency_of(const tr_pitch_shifter *shifter, size_t peak)
{
    const float complex moved = times(shifter->spectrum[peak], conjf(shifter->previous[peak]));
    const float cycles = cargf(moved) * (float)(0.5 * M_1_PI);

    return (float)peak + OVERLAP * wrapped(cycles - (float)(peak % OVERLAP) / OVERLAP);
}

/* Moves the bins around a peak by whole bins. The turning of their phase makes up the rest. */
static void move_peak(tr_pitch_shifter *shifter, tr_pitch_shift shift, size_t first, size_t peak,
                      size_t end)
{
    const float from = frequency_of(shifter, peak);
    const float distance = from * (float)(shift.ratio - 1.0);
    const long step = lrintf(distance);
    const float turn = wrapped(shifter->turns[peak] + distance / OVERLAP);
    const double hz = (double)(from + distance) * shifter->rate_hz / (double)shifter->size;

    /* An odd step turns the phase over in the middle of the frame. */
    const float gain = (float)tr_pitch_shift_gain(shift, hz) * (step % 2 ? -1.0F : 1.0F);
    const float angle = (float)(2.0 * M_PI) * turn;
    const float complex rotation = __builtin_complex(gain * cosf(angle), gain * sinf(angle));

    for (size_t bin = first; bin < end; ++bin) {
        const long target = (long)bin + step;

        shifter->turns[bin] = turn;
        if (target > 0 && target < (long)(shifter->size / 2)) {
            shifter->shifted[target] += times(shifter->spectrum[bin], rotation);
        }
    }
}

/* Each peak owns the bins from the valley below it to the one above. */
static void move_peaks(tr_pitch_shifter *shifter, tr_pitch_shift shift)
{
    const double highest_hz = STOP_RATIO * shift.high_cut_hz / shift.ratio;
    const size_t all = shifter->size / 2 + 1;
    const size_t bins =
        tr_min_size(tr_frames(highest_hz / shifter->rate_hz, (double)shifter->size), all);
    float *const powers = shifter->powers;

    for (size_t bin = 0; bin < bins; ++bin) {
        powers[bin] = crealf(times(shifter->spectrum[bin], conjf(shifter->spectrum[bin])));
    }
    memset(shifter->shifted, 0, all * sizeof(float complex));
    for (size_t first = 0, end = 0; first < bins; first = end) {
        size_t peak = first;

        while (peak + 1 < bins && powers[peak + 1] > powers[peak]) {
            ++peak;
        }
        for (end = peak + 1; end < bins && powers[end] <= powers[end - 1];) {
            ++end;
        }
        move_peak(shifter, shift, first, peak, end);
    }
    memcpy(shifter->previous, shifter->spectrum, all * sizeof(float complex));
}

static void shift_frame(tr_pitch_shifter *shifter, tr_pitch_shift shift)
{
    const size_t size = shifter->size;
    const size_t hop = shifter->hop;
    const size_t kept = size - hop;
    const float *restrict const window = shifter->window;
    float *const samples = shifter->samples;
    float *const out = shifter->out;

    for (size_t i = 0; i < size; ++i) {
        samples[i] = window[i] * shifter->in[i];
    }
    memmove(shifter->in, shifter->in + hop, kept * sizeof(float));

    fftwf_execute(shifter->forward);
    move_peaks(shifter, shift);
    fftwf_execute(shifter->inverse);

    for (size_t i = 0; i < kept; ++i) {
        out[i] = out[i + hop] + window[i] * samples[i];
    }
    for (size_t i = kept; i < size; ++i) {
        out[i] = window[i] * samples[i];
    }
}

void tr_pitch_shifter_feed(tr_pitch_shifter *shifter, tr_pitch_shift shift, const float in[TR_SPAN])
{
    memcpy(shifter->in + shifter->size - shifter->hop + shifter->filled, in,
           TR_SPAN * sizeof(float));
    shifter->filled += TR_SPAN;
    if (shifter->filled == shifter->hop) {
        shift_frame(shifter, shift);
        shifter->filled = 0;
    }
}
