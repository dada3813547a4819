/* A study as an A4 report in PDF, or as one long picture in PNG or SVG. */
#ifndef TR_REPORT_PLOT_PLOT_H
#define TR_REPORT_PLOT_PLOT_H

#include "report/plot/panels.h"

/* The first TR_MAX_TRACES reports of each state have their audio. */
tr_status tr_plot_study(const char *path, bool force, const tr_study *study, tr_error *error);

/* Compares a response and its reshaped form. */
tr_status tr_plot_reshaping(const char *path, bool force, const char *name,
                            const tr_audio *original, const tr_audio *reshaped, tr_error *error);

#endif
