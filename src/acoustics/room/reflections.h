/* The energy-time curve of the first 20 ms, and the early reflections that stand out in it. */
#ifndef TR_ACOUSTICS_ROOM_REFLECTIONS_H
#define TR_ACOUSTICS_ROOM_REFLECTIONS_H

#include "acoustics/iso3382/analysis.h"

enum {
    TR_SOUND_M_PER_S = 343,
    TR_EARLY_LEAD_MS = 1,
    TR_EARLY_MS = 20,
    TR_EARLY_POINTS_PER_MS = 100,
    TR_EARLY_POINTS = (TR_EARLY_LEAD_MS + TR_EARLY_MS) * TR_EARLY_POINTS_PER_MS + 1,
    TR_MAX_REFLECTIONS = 12
};

/* Times and levels count from the peak of the direct sound. */
typedef struct {
    double delay_s;
    double path_m;   /* how much further it has come */
    tr_figure level; /* dB; good or uncertain */
} tr_reflection;

typedef struct {
    double level_db[TR_EARLY_POINTS]; /* the envelope */
    size_t count;
    tr_reflection reflection[TR_MAX_REFLECTIONS]; /* the strongest, in order of time */
} tr_early_sound;

static inline double tr_early_time_s(size_t point)
{
    return 1e-3 * ((double)point / TR_EARLY_POINTS_PER_MS - TR_EARLY_LEAD_MS);
}

/* The excerpt is of one channel. Doubts in its `figures` pass to the reflections. */
tr_status tr_early_sound_of(const tr_excerpt *excerpt, const tr_channel_analysis *figures,
                            tr_early_sound *early, tr_error *error);

#endif
