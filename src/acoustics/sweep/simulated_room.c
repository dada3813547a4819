#include "acoustics/sweep/simulated_room.h"

#include "base/maths.h"
#include "base/random.h"

#include <stdlib.h>

enum {
    AXES = 3,
    BANDS = 6,
    IMAGE_ORDER = 3
};

/* The hall runs along the first axis, and the second points to the listener's right. */
static const double HALL_M[AXES] = {23.0, 14.6, 9.3};
static const double PLAYER_M[AXES] = {3.9, 6.4, 2.2};
static const double LISTENER_M[AXES] = {12.1, 6.4, 1.3};
static const double SOUND_M_PER_S = 343.0;
static const double EAR_OFFSET_M = 0.15;
static const double SIDE_PREFERENCE = 0.45; /* how much more an ear hears of its own side */
static const double DIRECT_GAIN = 0.4;
static const double MIRRORED_SHARE = 0.72; /* of the pressure, at a wall; the rest is scattered */
static const double WALL_CUTOFF_HZ = 9000.0;
static const double PULSE_S = 0.001;

/* The tail is made up: that of a small hall, with a warm bass and treble that the air takes. */
static const double BAND_TOP_HZ[BANDS - 1] = {180.0, 700.0, 2200.0, 5000.0, 10000.0};
static const double BAND_RT_S[BANDS] = {1.9, 1.68, 1.56, 1.25, 0.85, 0.45};
static const double BAND_GAIN[BANDS] = {0.9, 1.0, 1.0, 0.9, 0.7, 0.35};
static const double TAIL_POWER_PER_S = 9.0;
static const double TAIL_START_S = 0.008;
static const double TAIL_RISE_S = 0.045;
static const double LENGTH_S = 2.6;
static const double FADE_S = 0.2;
static const uint64_t SEED = 1895;

/*
 * A Butterworth low-pass and high-pass with one denominator. Their powers add up to 1, so they join
 * two independent noises without a dip.
 */
typedef struct {
    double low_gain;
    double high_gain;
    double feedback[2];
    double state[2];
} crossover;

static crossover crossover_at(double hz, double rate_hz)
{
    const double k = tan(M_PI * fmin(hz / rate_hz, 0.49));
    const double scale = 1.0 / (1.0 + M_SQRT2 * k + k * k);

    return (crossover){
        .low_gain = k * k * scale,
        .high_gain = scale,
        .feedback = {2.0 * (k * k - 1.0) * scale, (1.0 - M_SQRT2 * k + k * k) * scale}};
}

static double join(crossover *filter, double low, double high)
{
    const double below = filter->low_gain * low;
    const double above = filter->high_gain * high;
    const double joined = below + above + filter->state[0];

    filter->state[0] = 2.0 * (below - above) - filter->feedback[0] * joined + filter->state[1];
    filter->state[1] = below + above - filter->feedback[1] * joined;
    return joined;
}

static double smoothstep(double x)
{
    const double held = x < 0.0 ? 0.0 : x > 1.0 ? 1.0 : x;

    return held * held * (3.0 - 2.0 * held);
}

static void add_diffuse_tail(tr_audio *room, size_t side)
{
    const double step_s = 1.0 / room->rate_hz;
    tr_random random = tr_random_seeded(SEED + side);
    crossover crossovers[BANDS - 1];
    double level[BANDS];
    double fall[BANDS];

    for (size_t b = 0; b < BANDS; ++b) {
        /* Noise that is even from -1 to 1 has a power of a third. */
        level[b] = BAND_GAIN[b] * sqrt(3.0 * TAIL_POWER_PER_S * step_s);
        fall[b] = tr_db_to_gain(-60.0 * step_s / BAND_RT_S[b]);
    }
    for (size_t b = 0; b + 1 < BANDS; ++b) {
        crossovers[b] = crossover_at(BAND_TOP_HZ[b], room->rate_hz);
    }

    for (size_t i = 0; i < room->frames; ++i) {
        const double time_s = (double)i * step_s;
        double sum = 0.0;

        for (size_t b = 0; b < BANDS; ++b) {
            const double noise = level[b] * tr_random_between(&random, -1.0, 1.0);

            sum = b == 0 ? noise : join(&crossovers[b - 1], sum, noise);
            level[b] *= fall[b];
        }
        sum *= smoothstep((time_s - TAIL_START_S) * (1.0 / TAIL_RISE_S));
        sum *= smoothstep((LENGTH_S - time_s) * (1.0 / FADE_S));
        room->samples[side][i] += (float)sum;
    }
}

/* Each wall dulls the sound a little more, as a one-pole low-pass. */
static void add_reflection(tr_audio *room, size_t side, double time_s, double gain, int walls)
{
    const double pole = exp(-2.0 * M_PI * WALL_CUTOFF_HZ / sqrt(walls) / room->rate_hz);
    const size_t start = tr_frames(time_s, room->rate_hz);
    const size_t end = tr_min_size(start + tr_frames(PULSE_S, room->rate_hz), room->frames);
    double value = gain * (1.0 - pole);

    for (size_t i = start; i < end; ++i) {
        room->samples[side][i] += (float)value;
        value *= pole;
    }
}

/* The path from an ear to the player's image behind `mirrors` walls on each axis. */
static double image_distance_m(const int mirrors[AXES], double ear_m, double *rightwards)
{
    double path_m[AXES];

    for (size_t axis = 0; axis < AXES; ++axis) {
        const double inside_m = mirrors[axis] % 2 ? HALL_M[axis] - PLAYER_M[axis] : PLAYER_M[axis];

        path_m[axis] = mirrors[axis] * HALL_M[axis] + inside_m - LISTENER_M[axis];
    }
    path_m[1] -= ear_m;

    const double distance_m = hypot(hypot(path_m[0], path_m[1]), path_m[2]);

    *rightwards = path_m[1] / distance_m;
    return distance_m;
}

/* Allen and Berkley's image-source method. */
static void add_early_sound(tr_audio *room, size_t side)
{
    const int span = 2 * IMAGE_ORDER + 1;
    const double facing = side == 0 ? -1.0 : 1.0;
    double rightwards = 0.0;
    const double direct_m = image_distance_m((int[AXES]){0}, facing * EAR_OFFSET_M, &rightwards);

    room->samples[side][0] += (float)DIRECT_GAIN;
    for (int image = 0; image < span * span * span; ++image) {
        const int mirrors[AXES] = {image % span - IMAGE_ORDER, image / span % span - IMAGE_ORDER,
                                   image / span / span - IMAGE_ORDER};
        const int walls = abs(mirrors[0]) + abs(mirrors[1]) + abs(mirrors[2]);

        if (walls == 0 || walls > IMAGE_ORDER) {
            continue;
        }

        const double distance_m = image_distance_m(mirrors, facing * EAR_OFFSET_M, &rightwards);
        const double gain = DIRECT_GAIN * direct_m / distance_m * pow(MIRRORED_SHARE, walls) *
                            (1.0 + SIDE_PREFERENCE * facing * rightwards);

        add_reflection(room, side, (distance_m - direct_m) / SOUND_M_PER_S, gain, walls);
    }
}

tr_status tr_simulated_room(double rate_hz, tr_audio **response, tr_error *error)
{
    TR_TRY(tr_audio_new(rate_hz, TR_SIDES, tr_frames(LENGTH_S, rate_hz), response, error));
    for (size_t side = 0; side < TR_SIDES; ++side) {
        add_early_sound(*response, side);
        add_diffuse_tail(*response, side);
    }
    return TR_OK;
}
