/* The indirect method of IEC 60268-16: a weighted sum of the octaves' modulation transfer. */
#include "acoustics/room/sti.h"

#include "base/maths.h"

enum {
    OCTAVES = TR_STI_OCTAVES,
    FIRST_OCTAVE = 1
};

/* For male speech: alpha, and beta between neighbours. */
static const double WEIGHTS[OCTAVES] = {0.085, 0.127, 0.230, 0.233, 0.309, 0.224, 0.173};
static const double REDUNDANCIES[OCTAVES - 1] = {0.085, 0.078, 0.065, 0.011, 0.047, 0.095};

/* Annex A of the fifth edition: male speech over its A-weighted level, and reception thresholds. */
static const double SPEECH_DB[OCTAVES] = {-2.5, 0.5, 0.0, -6.0, -12.0, -18.0, -24.0};
static const double THRESHOLDS_DB[OCTAVES] = {46.0, 27.0, 12.0, 6.5, 7.5, 8.0, 12.0};
static const double SNR_LIMIT_DB = 15.0; /* the standard clips the apparent ratio here */

static const double MOST_LEFT_OUT = 0.03; /* of the energy; it lowers m by up to twice that */

static const char LATER_SOUND[] = "another sound is left out, which lowers STI if it is an echo";

void tr_speech_spectrum(double level_dba, double levels_db[TR_STI_OCTAVES])
{
    for (size_t k = 0; k < OCTAVES; ++k) {
        levels_db[k] = level_dba + SPEECH_DB[k];
    }
}

/* Annex A's auditory masking: how much of an octave's level masks the octave above it. */
static double masking_db(double level_db)
{
    if (level_db < 63.0) {
        return 0.5 * level_db - 65.0;
    }
    return level_db < 67.0 ? 1.8 * level_db - 146.9 : fmin(0.5 * level_db - 59.8, -10.0);
}

static double intensity(const tr_speech_levels *levels, size_t k)
{
    return tr_db_to_power(levels->speech_db[k]) + tr_db_to_power(levels->noise_db[k]);
}

/* The share of the modulation that noise, masking and the threshold leave. */
static double audible_share(const tr_speech_levels *levels, size_t k)
{
    const double below = k > 0 ? intensity(levels, k - 1) : 0.0;
    const double masking = below * tr_db_to_power(masking_db(tr_power_to_db(below)));

    return tr_db_to_power(levels->speech_db[k]) /
           (intensity(levels, k) + masking + tr_db_to_power(THRESHOLDS_DB[k]));
}

/* The modulation transfer index (MTI) of an octave, from the transfer in octave `measured`. */
static double transfer_index(const tr_channel_analysis *channel, size_t measured,
                             const tr_speech_levels *levels, size_t k)
{
    const double share = levels->given ? audible_share(levels, k) : 1.0;
    double sum = 0.0;

    for (size_t m = 0; m < TR_MODULATIONS; ++m) {
        const double transfer = share * channel->modulation[FIRST_OCTAVE + measured].transfer[m];
        const double snr_db = tr_power_to_db(transfer) - tr_power_to_db(1.0 - transfer);

        sum += 0.5 + 0.5 * tr_clamp(snr_db / SNR_LIMIT_DB, -1.0, 1.0);
    }
    return sum / TR_MODULATIONS;
}

/* Of the ISO figures, the centre time weighs the decay most like STI, and so shares its faults. */
static tr_figure octave_index(const tr_channel_analysis *channel, const tr_speech_levels *levels,
                              size_t k)
{
    const unsigned nominal_hz = tr_band_at(TR_BANDS_OCTAVE, FIRST_OCTAVE + k).nominal_hz;
    const tr_modulation *const modulation = &channel->modulation[FIRST_OCTAVE + k];
    tr_figure index = {.value = transfer_index(channel, k, levels, k)};

    if (!modulation->measured) {
        tr_figure_demote(&index, TR_GRADE_MISSING, "the sample rate is too low for %u Hz",
                         nominal_hz);
    }
    tr_figure_inherit(&index, &tr_band_named(channel, nominal_hz)->figure[TR_FIGURE_TS],
                      nominal_hz);
    if (modulation->left_out > MOST_LEFT_OUT) {
        tr_figure_demote(&index, TR_GRADE_UNCERTAIN, "%s", LATER_SOUND);
    }
    return index;
}

tr_figure tr_sti_of(const tr_channel_analysis *channel, const tr_speech_levels *levels)
{
    tr_figure index[OCTAVES];
    tr_figure sti = {.value = 0.0};

    for (size_t k = 0; k < OCTAVES; ++k) {
        index[k] = octave_index(channel, levels, k);
    }

    /* The outer octaves weigh little, so a missing one takes its neighbour's transfer. */
    for (size_t k = 0; k < OCTAVES; k += OCTAVES - 1) {
        if (index[k].grade == TR_GRADE_MISSING) {
            index[k].value = transfer_index(channel, k == 0 ? 1 : k - 1, levels, k);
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
    sti.value = sti.value > 1.0 ? 1.0 : sti.value;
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
