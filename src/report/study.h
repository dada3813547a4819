/* The files of one report: positions in a room and, for a comparison, those from before. */
#ifndef TR_REPORT_STUDY_H
#define TR_REPORT_STUDY_H

#include "acoustics/room/survey.h"
#include "report/report.h"
#include "report/spectrum.h"

/* Each channel of each file is a position. */
typedef struct {
    const char *name; /* in a comparison */
    size_t files;
    const tr_report **reports;
    tr_survey survey;
    tr_mean_response response; /* left to those who need it */
} tr_room_state;

/* Too large for the stack. Zero-initialised, it has no file. All reports have the same options. */
typedef struct {
    const char *title; /* may be NULL */
    tr_room_state now;
    tr_room_state before;
    tr_room_figures change; /* these two, once both states have a file */
    tr_room_figures jnd;
} tr_study;

/* `state` is one of the study's, and has room for the report, which it borrows. */
static inline void tr_study_add(tr_study *study, tr_room_state *state, const tr_report *report)
{
    state->reports[state->files++] = report;
    for (size_t c = 0; c < report->analysis->channels; ++c) {
        tr_survey_add(&state->survey, &report->channel[c].figures);
    }
    if (study->before.files > 0 && study->now.files > 0) {
        tr_change_of(&study->before.survey.mean, &study->now.survey.mean, &study->change,
                     &study->jnd);
    }
}

#endif
