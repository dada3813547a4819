#include "dsp/effects/spring_design.h"

#include "base/maths.h"

/* A spring carries little above 4.3 kHz, so the tank runs at about this rate. */
static const double TANK_HZ = 9600.0;

/* At middle tension: each spring's round trip, and the coefficient of its all-passes. */
static const double TRIPS_S[TR_SPRINGS] = {0.0553, 0.0431, 0.0667, 0.0359};
static const double COEFFICIENTS[TR_SPRINGS] = {0.6, 0.56, 0.63, 0.53};

/* The share of a trip that lies in the junction. */
static const double JUNCTION_SHARES[TR_SPRINGS] = {0.19, 0.23, 0.17, 0.21};

/* At middle tension, the first echo's treble comes this long after its middle. */
static const double CHIRP_S = 0.0058;
static const double CHIRP_FROM_HZ = 600.0;
static const double CHIRP_TO_HZ = 3300.0;

/* Between the two octaves that set RT. */
static const double MID_HZ = 700.0;

/* By the number of springs: where each stands, from left (-1) to right (1). */
static const double PLACES[TR_SPRINGS][TR_SPRINGS] = {
    {0.0}, {-1.0, 1.0}, {0.0, -1.0, 1.0}, {-1.0, 1.0, 0.4, -0.4}};

/* The group delay of z^-1 (a + z^-1) / (1 + a z^-1), in frames. */
static double stage_delay(double coefficient, double hz, double tank_hz)
{
    const double cosine = cos(2.0 * M_PI * fmin(hz / tank_hz, 0.5));
    const double square = tr_square(coefficient);

    return 1.0 + (1.0 - square) / (1.0 + 2.0 * coefficient * cosine + square);
}

static double cascade_s(const tr_spring_layout *layout, size_t spring, double hz)
{
    return (double)layout->stages * stage_delay(layout->coefficients[spring], hz, layout->tank_hz) /
           layout->tank_hz;
}

/* A trip without its junction. */
static double line_s(const tr_spring_layout *layout, size_t spring, double hz)
{
    return cascade_s(layout, spring, hz) + (double)layout->lines[spring] / layout->tank_hz;
}

static double junction_s(const tr_spring_layout *layout, size_t spring)
{
    return (double)layout->junctions[spring] / layout->tank_hz;
}

/* Across its range, tension halves the trips and quarters the chirp. */
tr_spring_layout tr_spring_layout_for(size_t springs, double tension, double rate_hz)
{
    const size_t decimation = (size_t)lround(rate_hz / TANK_HZ);
    const double tank_hz = rate_hz / (double)decimation;
    const double slack = exp2(0.5 - tension);
    const double stage_chirp = stage_delay(COEFFICIENTS[0], CHIRP_TO_HZ, tank_hz) -
                               stage_delay(COEFFICIENTS[0], CHIRP_FROM_HZ, tank_hz);
    const size_t stages = tr_frames(CHIRP_S * tr_square(slack) / stage_chirp, tank_hz);
    tr_spring_layout layout = {rate_hz, decimation, tank_hz, springs,
                               .stages = tr_min_size(stages, TR_SPRING_MOST_STAGES)};

    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        const double trip_s = slack * TRIPS_S[spring];

        layout.coefficients[spring] = COEFFICIENTS[spring];
        layout.junctions[spring] = tr_frames(JUNCTION_SHARES[spring] * trip_s, tank_hz);

        const double dispersed_s = cascade_s(&layout, spring, MID_HZ);

        layout.lines[spring] =
            tr_frames(trip_s - junction_s(&layout, spring) - dispersed_s, tank_hz);
        layout.pickups[spring] = 1 + tr_frames(fmax(trip_s / 2.0 - dispersed_s, 0.0), tank_hz);
    }
    return layout;
}

tr_spring_gains tr_spring_gains_for(const tr_spring_layout *layout,
                                    const tr_spring_settings *settings, size_t spring)
{
    const double mid_gain = tr_decay_gain(line_s(layout, spring, MID_HZ), settings->rt_s);
    const double pole = tr_damping_pole(settings->damping_hz, layout->tank_hz);
    const double angle = M_PI_4 * (1.0 + settings->width * PLACES[layout->springs - 1][spring]);
    const double level = spring < layout->springs ? sqrt(2.0 / (double)layout->springs) : 0.0;

    return (tr_spring_gains){
        .loss = tr_damped_loss(mid_gain, pole, layout->tank_hz),
        .junction_gain = tr_decay_gain(junction_s(layout, spring), settings->rt_s),
        .pickup_gains = {level * cos(angle), level * sin(angle)},
    };
}

/* The share of a band's power that one trip keeps. */
static double kept(const tr_spring_layout *layout, const tr_spring_gains *gains, int band)
{
    return tr_loss_power(gains->loss, tr_power_band_chord(band, layout->tank_hz)) *
           tr_square(gains->junction_gain);
}

void tr_spring_power(const tr_spring_layout *layout, const tr_spring_settings *settings,
                     double power[TR_POWER_BANDS])
{
    const double corner_hz = TR_SPRING_CORNER * layout->tank_hz;

    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        power[band] = 0.0;
    }
    for (size_t spring = 0; spring < layout->springs; ++spring) {
        const tr_spring_gains gains = tr_spring_gains_for(layout, settings, spring);

        for (int band = 0; band < TR_POWER_BANDS && tr_power_band_hz(band) < corner_hz; ++band) {
            power[band] += tr_loop_power(kept(layout, &gains, band)) / (double)layout->springs;
        }
    }
}

double tr_spring_delay_s(const tr_spring_layout *layout)
{
    double longest_s = 0.0;

    for (size_t spring = 0; spring < layout->springs; ++spring) {
        longest_s = fmax(longest_s, cascade_s(layout, spring, layout->tank_hz) +
                                        (double)layout->pickups[spring] / layout->tank_hz);
    }
    return longest_s + 2.0 * TR_SPRING_TAPS / layout->tank_hz;
}

/* The bass loses least on a trip, and the treble takes longest over one. */
double tr_spring_ring_s(const tr_spring_layout *layout, const tr_spring_settings *settings)
{
    double ring_s = 0.0;

    for (size_t spring = 0; spring < layout->springs; ++spring) {
        const tr_spring_gains gains = tr_spring_gains_for(layout, settings, spring);

        for (int band = 0; band < TR_POWER_BANDS; ++band) {
            const double trip_s =
                line_s(layout, spring, tr_power_band_hz(band)) + junction_s(layout, spring);

            ring_s = fmax(ring_s, tr_decay_time_s(trip_s, sqrt(kept(layout, &gains, band))));
        }
    }
    return ring_s;
}
