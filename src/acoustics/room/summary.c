#include "acoustics/room/summary.h"

#include <string.h>

/* The outer thirds of two octaves. */
enum {
    BASS_FROM_HZ = 100,
    BASS_TO_HZ = 315,
    MID_FROM_HZ = 400,
    MID_TO_HZ = 1250,
};

/* T30 stands for each band's best estimate of the reverberation time. */
static tr_figure band_mean(const tr_channel_analysis *channel, tr_figure_id id, unsigned from_hz,
                           unsigned to_hz, tr_room_figures *room)
{
    tr_figure mean = {.value = 0.0};
    double count = 0.0;

    for (size_t b = 0; b < channel->bands; ++b) {
        const tr_band_figures *const band = &channel->band[b];
        const tr_figure *const own =
            id == TR_FIGURE_T30 ? tr_reverberation_time(band) : &band->figure[id];

        if (band->nominal_hz >= from_hz && band->nominal_hz <= to_hz) {
            mean.value += own->value;
            count += 1.0;
            tr_figure_inherit(&mean, own, band->nominal_hz);
            room->uses_t20[1 + b] |= own != &band->figure[id] && own->grade != TR_GRADE_MISSING;
        }
    }
    mean.value /= count;
    return mean;
}

void tr_room_figures_of(const tr_channel_analysis *channel, const tr_speech_levels *levels,
                        tr_room_figures *room)
{
    const tr_figure *const range = &channel->broadband.figure[TR_FIGURE_RANGE];
    tr_figure *const summary = room->figure;

    memset(room, 0, sizeof *room);
    room->rows = 1 + channel->bands;
    for (size_t row = 0; row < room->rows; ++row) {
        const tr_band_figures *const band = row ? &channel->band[row - 1] : &channel->broadband;

        room->nominal_hz[row] = band->nominal_hz;
        memcpy(&room->figure[tr_row_start(row)], band->figure, sizeof band->figure);
    }
    if (range->grade == TR_GRADE_MISSING) {
        for (size_t id = 0; id < TR_SUMMARY_FIGURES; ++id) {
            summary[id] = *range;
        }
        return;
    }

    const tr_figure mid = band_mean(channel, TR_FIGURE_T30, MID_FROM_HZ, MID_TO_HZ, room);
    tr_figure ratio = band_mean(channel, TR_FIGURE_T30, BASS_FROM_HZ, BASS_TO_HZ, room);

    ratio.value /= mid.value;
    tr_figure_demote(&ratio, mid.grade, "%s", mid.reason);
    summary[TR_SUMMARY_T_MID] = mid;
    summary[TR_SUMMARY_BASS_RATIO] = ratio;
    summary[TR_SUMMARY_STI] = tr_sti_of(channel, levels);
    summary[TR_SUMMARY_EDT_MID] = band_mean(channel, TR_FIGURE_EDT, MID_FROM_HZ, MID_TO_HZ, room);
    summary[TR_SUMMARY_C50_MID] = band_mean(channel, TR_FIGURE_C50, MID_FROM_HZ, MID_TO_HZ, room);
    summary[TR_SUMMARY_C80_MID] = band_mean(channel, TR_FIGURE_C80, MID_FROM_HZ, MID_TO_HZ, room);
    summary[TR_SUMMARY_D50_MID] = band_mean(channel, TR_FIGURE_D50, MID_FROM_HZ, MID_TO_HZ, room);
    summary[TR_SUMMARY_TS_MID] = band_mean(channel, TR_FIGURE_TS, MID_FROM_HZ, MID_TO_HZ, room);
}
