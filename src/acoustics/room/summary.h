/* All figures of one position: those of each band, and the single numbers made from them. */
#ifndef TR_ACOUSTICS_ROOM_SUMMARY_H
#define TR_ACOUSTICS_ROOM_SUMMARY_H

#include "acoustics/room/sti.h"

/* "Mid" is the mean of the 500 Hz and 1 kHz octaves or of their six thirds (ISO 3382-1, A.5). */
typedef enum {
    TR_SUMMARY_T_MID,
    TR_SUMMARY_BASS_RATIO, /* Beranek's: the mean RT at 125 and 250 Hz, over T mid */
    TR_SUMMARY_STI,
    TR_SUMMARY_EDT_MID,
    TR_SUMMARY_C50_MID,
    TR_SUMMARY_C80_MID,
    TR_SUMMARY_D50_MID,
    TR_SUMMARY_TS_MID,
} tr_summary_id;

enum {
    TR_SUMMARY_FIGURES = TR_SUMMARY_TS_MID + 1,
    TR_MAX_ROWS = 1 + TR_MAX_BANDS,
    TR_MAX_ROOM_FIGURES = TR_SUMMARY_FIGURES + TR_MAX_ROWS * TR_FIGURES,
};

/* A mean, a spread and a change have the same shape. Row 0 is broadband, and the bands follow. */
typedef struct {
    size_t rows;
    unsigned nominal_hz[TR_MAX_ROWS];
    bool uses_t20[TR_MAX_ROWS];            /* it stands in for T30 in a single number */
    tr_figure figure[TR_MAX_ROOM_FIGURES]; /* by tr_summary_id, and then row by row */
} tr_room_figures;

/* Where the figures of a row start. They follow by tr_figure_id. */
static inline size_t tr_row_start(size_t row)
{
    return TR_SUMMARY_FIGURES + row * TR_FIGURES;
}

void tr_room_figures_of(const tr_channel_analysis *channel, const tr_speech_levels *levels,
                        tr_room_figures *room);

#endif
