/* Room modes: the damped sinusoids below 300 Hz, and the peaks that several of them make. */
#ifndef TR_ACOUSTICS_ROOM_MODES_H
#define TR_ACOUSTICS_ROOM_MODES_H

#include "acoustics/iso3382/analysis.h"

enum {
    TR_LOWEST_MODE_HZ = 20,
    TR_HIGHEST_MODE_HZ = 300,
    TR_MAX_MODES = 512,
    TR_BASS_LEAD = 50 /* frames */
};

typedef struct {
    double hz;
    double level_db;      /* the gain that the mode alone gives, or that of the peak */
    double prominence_db; /* of the response at its frequency, over the octave around it */
    tr_figure t60;        /* s; good or uncertain */
} tr_room_mode;

typedef struct {
    size_t count;
    tr_room_mode mode[TR_MAX_MODES]; /* by frequency */
} tr_room_modes;

/* The excerpt is of one channel. Doubts in its `figures` pass to the modes. */
tr_status tr_find_modes(const tr_excerpt *excerpt, const tr_channel_analysis *figures,
                        tr_room_modes *modes, tr_error *error);

/* Its channel at a rate just high enough for modes, with the onset at frame TR_BASS_LEAD. */
tr_status tr_bass_of(const tr_excerpt *excerpt, tr_audio **bass, tr_error *error);

#endif
