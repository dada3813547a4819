/* All that is reported about one file: its figures, its echoes, and any details. */
#ifndef TR_REPORT_REPORT_H
#define TR_REPORT_REPORT_H

#include "acoustics/room/band_curves.h"
#include "acoustics/room/echoes.h"
#include "acoustics/room/iacc.h"
#include "acoustics/room/modes.h"
#include "acoustics/room/reflections.h"
#include "acoustics/room/summary.h"
#include "acoustics/sweep/distortion.h"

/* The lists beside the figures. Echoes are always looked for, and the others on request. */
typedef enum {
    TR_DETAIL_ECHOES,
    TR_DETAIL_DECAYS,
    TR_DETAIL_MODES,
    TR_DETAIL_REFLECTIONS,
    TR_DETAIL_DISTORTION, /* of the file; the others are of a channel */
} tr_detail_id;

enum {
    TR_DETAILS = TR_DETAIL_DISTORTION + 1,
    TR_SENTENCE_SIZE = 512
};

/* All zeros asks for the plain report of every channel. */
typedef struct {
    tr_band_set band_set;
    bool wants[TR_DETAILS];
    size_t channels;
    size_t channel[TR_MAX_CHANNELS]; /* those of the file that were chosen, from 0 */
    tr_speech_levels levels;
    char levels_note[TR_SENTENCE_SIZE]; /* the same for people, if they are given */
} tr_report_options;

/* A detail is NULL unless it was asked for. In a silent channel it is empty. */
typedef struct {
    size_t number; /* in the file, from 1 */
    tr_room_figures figures;
    tr_echoes echoes;
    tr_band_curves *decays;
    tr_room_modes *modes;
    tr_early_sound *early;
} tr_channel_report;

typedef struct {
    const char *name;
    const tr_analysis *analysis;
    const tr_audio *audio; /* starts NULL; a plot draws the files that have it */
    tr_report_options options;
    tr_iacc iacc;                   /* for two channels only */
    tr_distortion_curve distortion; /* starts empty, as it is not in the samples */
    tr_channel_report channel[];
} tr_report;

/* `audio` holds the chosen channels. Its `analysis` and `name` must outlive the report. */
tr_status tr_report_new(const char *name, const tr_audio *audio, const tr_analysis *analysis,
                        const tr_report_options *options, tr_report **report, tr_error *error);
void tr_report_free(tr_report *report);

static inline bool tr_report_has_iacc(const tr_report *report)
{
    return report->analysis->channels == TR_SIDES;
}

static inline bool tr_report_has_sound(const tr_report *report, size_t channel)
{
    return report->analysis->channel[channel].broadband.figure[TR_FIGURE_RANGE].grade !=
           TR_GRADE_MISSING;
}

#endif
