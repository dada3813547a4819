#include "acoustics/room/summary.h"

#include "acoustics/quality/grading.h"

/* The outer thirds of two octaves. */
enum {
    BASS_FROM_HZ = 100,
    BASS_TO_HZ = 315,
    MID_FROM_HZ = 400,
    MID_TO_HZ = 1250,
};

void tr_figure_inherit(tr_figure *figure, const tr_figure *source, unsigned nominal_hz)
{
    tr_figure_demote(figure, source->grade, "at %u Hz, %s", nominal_hz, source->reason);
}

static tr_figure mean_time(const tr_channel_analysis *channel, unsigned from_hz, unsigned to_hz)
{
    tr_figure mean = {.value = 0.0};
    double count = 0.0;

    for (size_t b = 0; b < channel->bands; ++b) {
        const tr_band_figures *const band = &channel->band[b];

        if (band->nominal_hz >= from_hz && band->nominal_hz <= to_hz) {
            const tr_figure *const time = tr_reverberation_time(band);

            mean.value += time->value;
            count += 1.0;
            tr_figure_inherit(&mean, time, band->nominal_hz);
        }
    }
    mean.value /= count;
    return mean;
}

tr_figure tr_mid_reverberation_time(const tr_channel_analysis *channel)
{
    return mean_time(channel, MID_FROM_HZ, MID_TO_HZ);
}

tr_figure tr_bass_ratio(const tr_channel_analysis *channel)
{
    const tr_figure mid = tr_mid_reverberation_time(channel);
    tr_figure ratio = mean_time(channel, BASS_FROM_HZ, BASS_TO_HZ);

    ratio.value /= mid.value;
    tr_figure_demote(&ratio, mid.grade, "%s", mid.reason);
    return ratio;
}
