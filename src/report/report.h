/* All that is reported about one file: its ISO figures, its single numbers, and any details. */
#ifndef TR_REPORT_REPORT_H
#define TR_REPORT_REPORT_H

#include "acoustics/iso3382/survey.h"
#include "acoustics/room/band_curves.h"
#include "acoustics/room/iacc.h"
#include "acoustics/room/modes.h"
#include "acoustics/room/reflections.h"
#include "acoustics/sweep/distortion.h"

typedef enum {
    TR_SUMMARY_T_MID,
    TR_SUMMARY_BASS_RATIO,
    TR_SUMMARY_STI,
} tr_summary_id;

/* What is worked out only on request. */
typedef enum {
    TR_DETAIL_DECAYS,
    TR_DETAIL_MODES,
    TR_DETAIL_REFLECTIONS,
    TR_DETAIL_DISTORTION, /* of the file; the others are of a channel */
} tr_detail_id;

enum {
    TR_SUMMARY_FIGURES = TR_SUMMARY_STI + 1,
    TR_DETAILS = TR_DETAIL_DISTORTION + 1
};

typedef struct {
    bool has[TR_DETAILS];
} tr_details;

/* A detail is NULL unless it was asked for. In a silent channel it is empty. */
typedef struct {
    tr_figure summary[TR_SUMMARY_FIGURES];
    tr_band_curves *decays;
    tr_room_modes *modes;
    tr_early_sound *early;
} tr_channel_report;

typedef struct {
    const char *name;
    const tr_analysis *analysis;
    tr_details details;
    tr_figure iacc[TR_IACC_PARTS];  /* for two channels only */
    tr_distortion_curve distortion; /* starts empty, as it is not in the samples */
    tr_channel_report channel[];
} tr_report;

/* `analysis` is that of `audio`. It and `name` must outlive the report. */
tr_status tr_report_new(const char *name, const tr_audio *audio, const tr_analysis *analysis,
                        tr_details details, tr_report **report, tr_error *error);
void tr_report_free(tr_report *report);

static inline bool tr_report_has_iacc(const tr_report *report)
{
    return report->analysis->channels == TR_SIDES;
}

/* The mean and spread over every channel of several files. */
typedef struct {
    size_t files;
    tr_survey bands;
    tr_spread summary[TR_SUMMARY_FIGURES];
} tr_survey_report;

/* `analyses` are those of the reports. */
void tr_survey_report_of(const tr_report *const *reports, const tr_analysis *const *analyses,
                         size_t count, tr_survey_report *survey);

#endif
