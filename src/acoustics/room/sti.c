/* The indirect method of IEC 60268-16: a weighted sum of the octaves' modulation transfer. */
#include "acoustics/room/sti.h"

#include "acoustics/quality/grading.h"
#include "acoustics/room/summary.h"
#include "base/maths.h"

enum {
    OCTAVES = 7, /* 125 Hz to 8 kHz */
    FIRST_OCTAVE = 1
};

/* For male speech: alpha, and beta between neighbours. */
static const double WEIGHTS[OCTAVES] = {0.085, 0.127, 0.230, 0.233, 0.309, 0.224, 0.173};
static const double REDUNDANCIES[OCTAVES - 1] = {0.085, 0.078, 0.065, 0.011, 0.047, 0.095};

static const double MOST_LEFT_OUT = 0.03; /* of the energy; it lowers m by up to twice that */

static const char LATER_SOUND[] = "another sound is left out, which lowers STI if it is an echo";

/* Of the ISO figures, the centre time weighs the decay most like STI, and so shares its faults. */
static const tr_figure *centre_time_at(const tr_channel_analysis *channel, unsigned nominal_hz)
{
    size_t b = 0;

    while (channel->band[b].nominal_hz != nominal_hz) {
        ++b;
    }
    return &channel->band[b].figure[TR_FIGURE_TS];
}

static tr_figure octave_index(const tr_channel_analysis *channel, size_t octave)
{
    const unsigned nominal_hz = tr_band_at(TR_BANDS_OCTAVE, octave).nominal_hz;
    const tr_modulation *const modulation = &channel->modulation[octave];
    tr_figure index = {.value = modulation->index};

    if (!modulation->measured) {
        tr_figure_demote(&index, TR_GRADE_MISSING, "the sample rate is too low for %u Hz",
                         nominal_hz);
    }
    tr_figure_inherit(&index, centre_time_at(channel, nominal_hz), nominal_hz);
    if (modulation->left_out > MOST_LEFT_OUT) {
        tr_figure_demote(&index, TR_GRADE_UNCERTAIN, "%s", LATER_SOUND);
    }
    return index;
}

tr_figure tr_sti_of(const tr_channel_analysis *channel)
{
    tr_figure index[OCTAVES];
    tr_figure sti = {.value = 0.0};

    for (size_t k = 0; k < OCTAVES; ++k) {
        index[k] = octave_index(channel, FIRST_OCTAVE + k);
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
