/* Passing a band's grades on to the figures that are made from it. */
#ifndef TR_ACOUSTICS_ROOM_BAND_GRADES_H
#define TR_ACOUSTICS_ROOM_BAND_GRADES_H

#include "acoustics/iso3382/analysis.h"
#include "acoustics/quality/grading.h"

/* The band with this name, which both sets have if it is an octave. */
static inline const tr_band_figures *tr_band_named(const tr_channel_analysis *channel,
                                                   unsigned nominal_hz)
{
    const tr_band_figures *band = channel->band;

    while (band->nominal_hz != nominal_hz) {
        ++band;
    }
    return band;
}

/* Lowers the grade of `figure` to that of the band's `source`, and names the band in the reason. */
static inline void tr_figure_inherit(tr_figure *figure, const tr_figure *source,
                                     unsigned nominal_hz)
{
    tr_figure_demote(figure, source->grade, "at %u Hz, %s", nominal_hz, source->reason);
}

#endif
