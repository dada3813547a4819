/* A page of six panels that shows one or more responses, as PNG, SVG or PDF by its extension. */
#ifndef TR_FILES_REPORT_PLOT_PLOT_H
#define TR_FILES_REPORT_PLOT_PLOT_H

#include "acoustics/decay/analysis.h"

#include <stdbool.h>

enum {
    TR_MAX_TRACES = 8 /* more channels or files than this count only in the decay time by band */
};

/* Fails where plotting would for the name's sake. For use before long work. */
tr_status tr_plot_check(const char *path, bool force, tr_error *error);

typedef struct {
    size_t count;
    const char *const *names;
    const tr_analysis *const *analyses;
    const tr_audio *const *audio; /* of the first TR_MAX_TRACES files */
} tr_plot_files;

/* One file has a trace for each channel. Several have one each, of their channels together. */
tr_status tr_plot_analysis(const char *path, bool force, const tr_plot_files *files,
                           tr_error *error);

/* Overlays a response and its reshaped form, each with its channels together. */
tr_status tr_plot_reshaping(const char *path, bool force, const char *name,
                            const tr_audio *original, const tr_audio *reshaped, tr_error *error);

#endif
