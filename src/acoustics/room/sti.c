/*
 * The indirect method of IEC 60268-16. Each octave's modulation transfer function is the Fourier
 * transform of its squared response (Schroeder, 1981), here with the noise taken off and the hidden
 * tail added, as for the decay curve.
 */
#include "acoustics/room/sti.h"

#include "acoustics/decay/grading.h"
#include "acoustics/room/summary.h"
#include "acoustics/sweep/levels.h"
#include "base/maths.h"

enum {
    OCTAVES = 7, /* 125 Hz to 8 kHz */
    FIRST_OCTAVE = 1
};

static const double MODULATIONS_HZ[] = {0.63, 0.8, 1.0, 1.25, 1.6, 2.0,  2.5,
                                        3.15, 4.0, 5.0, 6.3,  8.0, 10.0, 12.5};

/* For male speech: alpha, and beta between neighbours. */
static const double WEIGHTS[OCTAVES] = {0.085, 0.127, 0.230, 0.233, 0.309, 0.224, 0.173};
static const double REDUNDANCIES[OCTAVES - 1] = {0.085, 0.078, 0.065, 0.011, 0.047, 0.095};

static const double SNR_LIMIT_DB = 15.0;
static const double STEP_S = 0.001;
static const double MOST_LEFT_OUT = 0.03; /* of the energy; it lowers m by up to twice that */

static const char LATER_SOUND[] = "another sound is left out, which lowers STI if it is an echo";

static double modulation_transfer(const tr_noise_floor *floor, const tr_energy *energy, double hz)
{
    const size_t step = tr_frames(STEP_S, energy->rate_hz);
    const double radians = 2.0 * M_PI * hz / energy->rate_hz; /* a frame */
    const double complex turn = tr_phasor(-radians * (double)step);
    const double total = tr_noise_floor_remaining(floor, energy, 0);
    double complex phasor = csqrt(turn);
    double complex sum = 0.0;
    double remaining = total;

    for (size_t frame = 0; frame < floor->end; frame += step) {
        const double later = tr_noise_floor_remaining(floor, energy, frame + step);

        sum += (remaining - later) * phasor;
        remaining = later;
        phasor *= turn;
    }

    /* What remains is an exponential, whose transform has a closed form. */
    sum += remaining * phasor * floor->fall / (floor->fall + radians * tr_phasor(M_PI_2));
    return cabs(sum) / total;
}

/* The modulation transfer index, MTI. */
static double transfer_index(const tr_noise_floor *floor, const tr_energy *energy)
{
    const size_t count = TR_COUNT(MODULATIONS_HZ);
    double sum = 0.0;

    for (size_t i = 0; i < count; ++i) {
        const double m = fmin(modulation_transfer(floor, energy, MODULATIONS_HZ[i]), 1.0);
        const double snr_db = tr_power_to_db(m) - tr_power_to_db(1.0 - m);

        sum += 0.5 + 0.5 * tr_clamp(snr_db / SNR_LIMIT_DB, -1.0, 1.0);
    }
    return sum / (double)count;
}

/* The energy that stands above the noise after the decay has met it, over that of the decay. */
static double share_left_out(const tr_noise_floor *floor, const tr_energy *energy)
{
    double most = 0.0;

    for (size_t to = floor->end; to <= energy->frames; to = tr_schroeder_next_frame(to)) {
        most = fmax(most, tr_energy_between(energy, floor->end, to) -
                              2.0 * floor->noise * (double)(to - floor->end));
    }
    return most / tr_noise_floor_remaining(floor, energy, 0);
}

/* Of the ISO figures, the centre time weighs the decay most like STI, and so shares its faults. */
static const tr_figure *centre_time_at(const tr_channel_analysis *channel, unsigned nominal_hz)
{
    size_t b = 0;

    while (channel->band[b].nominal_hz != nominal_hz) {
        ++b;
    }
    return &channel->band[b].figure[TR_FIGURE_TS];
}

static tr_figure octave_index(tr_excerpt *excerpt, const tr_channel_analysis *channel, tr_band band)
{
    tr_figure index = {.value = NAN};

    if (2.0 * band.high_hz >= excerpt->energy.rate_hz) {
        tr_figure_demote(&index, TR_GRADE_MISSING, "the sample rate is too low for %u Hz",
                         band.nominal_hz);
    }
    tr_figure_inherit(&index, centre_time_at(channel, band.nominal_hz), band.nominal_hz);
    if (index.grade == TR_GRADE_MISSING) {
        return index;
    }

    const tr_band_filter filter = tr_band_filter_for(band, excerpt->energy.rate_hz);

    tr_excerpt_filter(excerpt, &filter);

    const tr_noise_floor floor = tr_noise_floor_of(&excerpt->energy);

    index.value = transfer_index(&floor, &excerpt->energy);
    if (share_left_out(&floor, &excerpt->energy) > MOST_LEFT_OUT) {
        tr_figure_demote(&index, TR_GRADE_UNCERTAIN, "%s", LATER_SOUND);
    }
    return index;
}

tr_figure tr_sti_of(tr_excerpt *excerpt, const tr_channel_analysis *channel)
{
    tr_figure index[OCTAVES];
    tr_figure sti = {.value = 0.0};

    for (size_t k = 0; k < OCTAVES; ++k) {
        index[k] = octave_index(excerpt, channel, tr_band_at(TR_BANDS_OCTAVE, FIRST_OCTAVE + k));
    }

    /* The outer octaves weigh little, so a missing one takes its neighbour's index. */
    for (size_t k = 0; k < OCTAVES; k += OCTAVES - 1) {
        if (index[k].grade == TR_GRADE_MISSING) {
            index[k].value = index[k == 0 ? 1 : k - 1].value;
            index[k].grade = TR_GRADE_UNCERTAIN;
        }
    }

    for (size_t k = 0; k < OCTAVES; ++k) {
        sti.value += WEIGHTS[k] * index[k].value;
        if (k > 0) {
            sti.value -= REDUNDANCIES[k - 1] * sqrt(index[k - 1].value * index[k].value);
        }
        tr_figure_demote(&sti, index[k].grade, "%s", index[k].reason);
    }
    if (channel->source.impulses > 1) {
        tr_figure_demote(&sti, TR_GRADE_UNCERTAIN, "%s", LATER_SOUND);
    }
    if (sti.value > 1.0) {
        sti.value = 1.0;
    }
    return sti;
}

const char *tr_sti_rating(double sti)
{
    static const struct {
        long from_percent;
        const char *word;
    } ratings[] = {{75, "excellent"}, {60, "good"}, {45, "fair"}, {30, "poor"}};

    for (size_t i = 0; i < TR_COUNT(ratings); ++i) {
        if (lround(100.0 * sti) >= ratings[i].from_percent) {
            return ratings[i].word;
        }
    }
    return "bad";
}
