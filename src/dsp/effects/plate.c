#include "dsp/effects/plate.h"

#include "dsp/effects/plate_kernel.h"
#include "dsp/effects/vector.h"

enum {
    DIFFUSERS = 4,
    MIDDLE_BAND = 11, /* 1.4 kHz */
};

/* J. Dattorro, "Effect Design, Part 1", 1997. Lengths are in frames at this rate. */
static const double DESIGN_RATE_HZ = 29761.0;
static const double DIFFUSER_LENGTHS[DIFFUSERS] = {142, 107, 379, 277};
static const double DIFFUSER_GAINS[DIFFUSERS] = {0.75, 0.75, 0.625, 0.625};
static const double LENGTHS[TR_SIDES][TR_PLATE_LINES] = {{672, 4453, 1800, 3720},
                                                         {908, 4217, 2656, 3163}};
static const struct {
    size_t half;
    size_t line;
    double offset;
    double sign;
} TAP_PLACES[TR_SIDES][TR_PLATE_TAPS] = {
    {
        {1, TR_PLATE_FIRST_DELAY, 266, 1},
        {1, TR_PLATE_FIRST_DELAY, 2974, 1},
        {1, TR_PLATE_FIXED_ALLPASS, 1913, -1},
        {1, TR_PLATE_LAST_DELAY, 1996, 1},
        {0, TR_PLATE_FIRST_DELAY, 1990, -1},
        {0, TR_PLATE_FIXED_ALLPASS, 187, -1},
        {0, TR_PLATE_LAST_DELAY, 1066, -1},
    },
    {
        {0, TR_PLATE_FIRST_DELAY, 353, 1},
        {0, TR_PLATE_FIRST_DELAY, 3627, 1},
        {0, TR_PLATE_FIXED_ALLPASS, 1228, -1},
        {0, TR_PLATE_LAST_DELAY, 2673, 1},
        {1, TR_PLATE_FIRST_DELAY, 2111, -1},
        {1, TR_PLATE_FIXED_ALLPASS, 335, -1},
        {1, TR_PLATE_LAST_DELAY, 121, -1},
    },
};

/*
 * The taps hear the first trips unevenly, which bends a short decay. These are measured: T30 over
 * the lines' own decay time, at size 1.
 */
static const struct {
    double t30_s;
    double ratio;
} BENDS[] = {{0.33, 1.14}, {0.43, 1.105}, {0.5, 1.06},   {0.58, 0.98},
             {0.66, 0.95}, {0.77, 0.962}, {0.98, 0.982}, {1.5, 0.997}};

/* A quick change of depth would be heard as a chirp. */
static const double DEPTH_GLIDE_S = 0.25;

typedef struct {
    double lines[TR_SIDES][TR_PLATE_LINES];
    double poles[TR_SIDES];
    double taps[TR_SIDES][TR_PLATE_TAPS];
} tank_gains;

/* For an input of power 1: what the taps hear, and what they would hear of the tank if it froze. */
typedef struct {
    double heard;
    double frozen;
} tank_power;

static double seconds_of(double size, double design_frames)
{
    return size * design_frames / DESIGN_RATE_HZ;
}

static double half_trip_s(double size, size_t half)
{
    double frames = 0.0;

    for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
        frames += LENGTHS[half][line];
    }
    return seconds_of(size, frames);
}

double tr_plate_trip_s(double size)
{
    return half_trip_s(size, 0) + half_trip_s(size, 1);
}

/* The decay time that the lines need for the output to have `rt_s`. */
static double line_rt_s(double size, double rt_s)
{
    const double t30_s = tr_clamp(rt_s / size, BENDS[0].t30_s, BENDS[TR_COUNT(BENDS) - 1].t30_s);
    size_t k = 1;

    while (BENDS[k].t30_s < t30_s) {
        ++k;
    }

    const double part = (t30_s - BENDS[k - 1].t30_s) / (BENDS[k].t30_s - BENDS[k - 1].t30_s);

    return rt_s / (BENDS[k - 1].ratio + part * (BENDS[k].ratio - BENDS[k - 1].ratio));
}

/* Of a whole half. */
static tr_loss half_loss(double size, const tr_plate_settings *settings, size_t half,
                         double rate_hz)
{
    return tr_damped_loss(tr_decay_gain(half_trip_s(size, half), line_rt_s(size, settings->rt_s)),
                          tr_damping_pole(settings->damping_hz, rate_hz), rate_hz);
}

double tr_plate_ring_s(double size, const tr_plate_settings *settings, double rate_hz)
{
    const double diffuser_s = seconds_of(size, DIFFUSER_LENGTHS[2]);
    const tr_loss loss = half_loss(size, settings, 0, rate_hz);

    return hypot(tr_loss_ring_s(loss, half_trip_s(size, 0), rate_hz),
                 tr_decay_time_s(diffuser_s, DIFFUSER_GAINS[2]));
}

static void design_half(const tr_plate *plate, size_t side, const tr_plate_settings *settings,
                        tank_gains *gains)
{
    const double rt_s = line_rt_s(plate->size, settings->rt_s);
    const tr_loss loss = half_loss(plate->size, settings, side, plate->shell.rate_hz);

    for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
        const double delay_s = (double)plate->halves[side].lengths[line] / plate->shell.rate_hz;

        gains->lines[side][line] = tr_decay_gain(delay_s, rt_s);
    }
    gains->lines[side][TR_PLATE_FIRST_DELAY] *=
        loss.gain / tr_decay_gain(half_trip_s(plate->size, side), rt_s);
    gains->poles[side] = loss.pole;
    for (size_t tap = 0; tap < TR_PLATE_TAPS; ++tap) {
        const double offset_s = (double)plate->taps[side][tap].offset / plate->shell.rate_hz;

        gains->taps[side][tap] = tr_decay_gain(offset_s, rt_s);
    }
}

/* The gain of a line's all-pass, which is 0 for a plain delay. */
static double allpass_gain(size_t line)
{
    return line == TR_PLATE_SWEPT_ALLPASS
               ? (double)TR_PLATE_SWEPT_GAIN
               : (line == TR_PLATE_FIXED_ALLPASS ? (double)TR_PLATE_FIXED_GAIN : 0.0);
}

/* Sets the power in each line for a power of 1 into the half, and returns what leaves it. */
static double pass_half(const tank_gains *gains, size_t side, double chord,
                        double held[TR_PLATE_LINES])
{
    double power = 1.0;

    for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
        const tr_loss loss = {gains->lines[side][line],
                              line == TR_PLATE_FIRST_DELAY ? gains->poles[side] : 0.0};
        const double kept = tr_loss_power(loss, chord);
        const double fed_back = tr_square(allpass_gain(line));

        held[line] = power * tr_loop_power(fed_back * kept);
        power = power * fed_back + held[line] * kept * tr_square(1.0 - fed_back);
    }
    return power;
}

static tank_power power_at(const tr_plate *plate, const tank_gains *gains, double chord)
{
    double held[TR_SIDES][TR_PLATE_LINES];
    const double passed[TR_SIDES] = {pass_half(gains, 0, chord, held[0]),
                                     pass_half(gains, 1, chord, held[1])};
    double mean = 0.0; /* over the whole figure of eight */
    tank_power power = {0};

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
            held[side][line] *= (1.0 + passed[1 - side]) * tr_loop_power(passed[0] * passed[1]);
            mean += held[side][line] * (1.0 - tr_square(allpass_gain(line))) *
                    seconds_of(1.0, LENGTHS[side][line]) / tr_plate_trip_s(1.0);
        }
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t tap = 0; tap < TR_PLATE_TAPS; ++tap) {
            const tr_plate_tap *const place = &plate->taps[side][tap];

            power.heard +=
                tr_square(gains->taps[side][tap]) * held[place->half][place->line] / TR_SIDES;
            power.frozen += mean * tr_loop_power(tr_square(allpass_gain(place->line))) / TR_SIDES;
        }
    }
    return power;
}

static void aim(tr_glide *glide, double target, size_t frames, bool at_once)
{
    glide->length = (float)target == glide->target ? glide->length : frames;
    tr_glide_aim(glide, target, at_once);
}

/*
 * A line loses at its end, so at a short RT the tank holds much more than is heard. The input is
 * turned down and the taps up by that ratio, and a freeze or a longer RT then releases no burst.
 */
static void set_tank(tr_plate *plate, const tr_plate_settings *settings, bool at_once)
{
    /* Each tap hears a half's energy once in that half's trip, for as long as the decay lasts. */
    const double energy_s = line_rt_s(plate->size, settings->rt_s) / (6.0 * M_LN10);
    const double level = sqrt(tr_plate_trip_s(plate->size) / (TR_SIDES * TR_PLATE_TAPS * energy_s));
    const bool frozen = settings->frozen;
    const size_t frames = tr_loss_glide_frames(frozen, settings->rt_s, plate->shell.rate_hz);
    tank_gains gains;

    design_half(plate, 0, settings, &gains);
    design_half(plate, 1, settings, &gains);
    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        plate->power[band] =
            level * level *
            power_at(plate, &gains, tr_power_band_chord(band, plate->shell.rate_hz)).heard;
    }

    const tank_power middle =
        power_at(plate, &gains, tr_power_band_chord(MIDDLE_BAND, plate->shell.rate_hz));
    const double make_up = sqrt(middle.frozen / middle.heard);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_plate_half *const half = &plate->halves[side];

        for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
            aim(&half->gains[line], frozen ? 1.0 : gains.lines[side][line], frames, at_once);
        }
        aim(&half->pole, frozen ? 0.0 : gains.poles[side], frames, at_once);
        for (size_t tap = 0; tap < TR_PLATE_TAPS; ++tap) {
            const double gain = frozen ? 1.0 : make_up * gains.taps[side][tap];

            aim(&plate->taps[side][tap].gain, TAP_PLACES[side][tap].sign * gain, frames, at_once);
        }
    }
    aim(&plate->input_gain, frozen ? 0.0 : level / make_up, frames, at_once);
}

void tr_plate_set(tr_plate *plate, const tr_plate_settings *settings, bool at_once)
{
    const double depth = settings->modulation_ms / 1000.0 * plate->shell.rate_hz;

    set_tank(plate, settings, at_once);

    /* Interpolation would wear a frozen sound away. */
    tr_glide_aim(&plate->depth, settings->frozen ? 0.0 : depth, at_once);
    tr_oscillator_tune(&plate->sweeper, settings->modulation_hz * TR_SPAN / plate->shell.rate_hz);
    tr_shell_set(&plate->shell, settings->predelay_ms, settings->width, at_once);
}

static size_t frames_of(const tr_plate *plate, double design_frames)
{
    return tr_frames(seconds_of(plate->size, design_frames), plate->shell.rate_hz);
}

static void make_side(tr_plate *plate, size_t side)
{
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, plate->shell.rate_hz);
    const size_t most_sweep = tr_frames(TR_PLATE_MOST_MODULATION_MS / 1000.0, plate->shell.rate_hz);
    tr_plate_half *const half = &plate->halves[side];
    size_t diffuser_lengths[DIFFUSERS];

    for (size_t tap = 0; tap < TR_PLATE_TAPS; ++tap) {
        plate->taps[side][tap] =
            (tr_plate_tap){TAP_PLACES[side][tap].half, TAP_PLACES[side][tap].line,
                           frames_of(plate, TAP_PLACES[side][tap].offset), zero};
    }
    half->pole = zero;
    for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
        half->lengths[line] = frames_of(plate, LENGTHS[side][line]);
        half->gains[line] = zero;
        half->lines[line] =
            tr_delay_line_new(half->lengths[line] + most_sweep, &plate->shell.arena);
    }
    for (size_t k = 0; k < DIFFUSERS; ++k) {
        diffuser_lengths[k] = frames_of(plate, DIFFUSER_LENGTHS[k]);
    }
    half->diffuser =
        tr_loops_new(diffuser_lengths, DIFFUSERS, plate->shell.rate_hz, &plate->shell.arena);
    for (size_t k = 0; half->diffuser && k < DIFFUSERS; ++k) {
        tr_loops_set(half->diffuser, k, (tr_loss){.gain = DIFFUSER_GAINS[k]}, true);
    }
}

tr_plate *tr_plate_new(double size, const tr_plate_settings *settings, double rate_hz)
{
    tr_plate *const plate =
        tr_shell_new(sizeof *plate, true, TR_WIDEST_512(tr_plate_step), rate_hz);

    if (!plate) {
        return NULL;
    }
    plate->size = size;
    make_side(plate, 0);
    make_side(plate, 1);
    if (plate->shell.arena.failed) {
        tr_arena_release(plate);
        return NULL;
    }
    plate->input_gain = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    plate->depth = tr_glide_at(0.0F, DEPTH_GLIDE_S, rate_hz);
    tr_oscillator_start(&plate->sweeper, 0.0);
    tr_plate_set(plate, settings, true);
    return plate;
}

bool tr_plate_clear(void *effect)
{
    tr_plate *const plate = effect;

    for (tr_plate_half *half = plate->halves; half < plate->halves + TR_SIDES; ++half) {
        tr_loops_clear(half->diffuser);
        for (size_t line = 0; line < TR_PLATE_LINES; ++line) {
            half->lines[line].at = 0; /* where a sweep wraps, it rounds differently */
        }
        half->low = 0.0F;
        half->sweep = 0.0;
    }
    tr_shell_clear(&plate->shell);
    tr_oscillator_start(&plate->sweeper, 0.0);
    return true;
}

const double *tr_plate_power(const tr_plate *plate)
{
    return plate->power;
}

void tr_plate_skip(void *effect, size_t frames)
{
    tr_plate *const plate = effect;

    tr_oscillator_skip(&plate->sweeper, tr_shell_skip(&plate->shell, frames));
}
