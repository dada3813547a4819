/* Plots of one or more responses: a page of six panels, and further pages for any details. */
#ifndef TR_REPORT_PLOT_PLOT_H
#define TR_REPORT_PLOT_PLOT_H

#include "report/plot/panels.h"
#include "report/report.h"

#include <stdbool.h>

/* Fails where plotting would for the name's sake. For use before long work. */
tr_status tr_plot_check(const char *path, bool force, tr_error *error);

typedef struct {
    size_t count;
    const tr_report *const *reports;
    const tr_audio *const *audio; /* of the first TR_MAX_TRACES files */
    const tr_survey_report *survey;
    const tr_spectrum *mean; /* of every channel of every file; may be NULL */
} tr_plot_files;

/* One file has a trace for each channel. Several have one each, of their channels together. */
tr_status tr_plot_analysis(const char *path, bool force, const tr_plot_files *files,
                           tr_error *error);

/* Overlays a response and its reshaped form, each with its channels together. */
tr_status tr_plot_reshaping(const char *path, bool force, const char *name,
                            const tr_audio *original, const tr_audio *reshaped, tr_error *error);

#endif
