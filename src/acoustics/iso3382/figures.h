/* The figures of ISO 3382-1, each with a grade that says how far it can be trusted. */
#ifndef TR_ACOUSTICS_ISO3382_FIGURES_H
#define TR_ACOUSTICS_ISO3382_FIGURES_H

#include "base/error.h"

typedef enum {
    TR_FIGURE_EDT,   /* s */
    TR_FIGURE_T20,   /* s */
    TR_FIGURE_T30,   /* s */
    TR_FIGURE_C50,   /* dB */
    TR_FIGURE_C80,   /* dB */
    TR_FIGURE_D50,   /* 0 to 1 */
    TR_FIGURE_TS,    /* centre time, s */
    TR_FIGURE_RANGE, /* usable range, dB */
} tr_figure_id;

enum {
    TR_FIGURES = TR_FIGURE_RANGE + 1,
    TR_DECAY_TIMES = TR_FIGURE_T30 + 1, /* the first figures, which come from fitted lines */
    TR_REASON_SIZE = 160,

    /* Sets of figures, with a bit for each tr_figure_id. */
    TR_LATE_TIMES = 1 << TR_FIGURE_T20 | 1 << TR_FIGURE_T30,
    TR_ALL_BUT_RANGE = (1 << TR_FIGURE_RANGE) - 1,
    TR_EARLY_FIGURES = TR_ALL_BUT_RANGE - TR_LATE_TIMES
};

typedef enum {
    TR_GRADE_GOOD,
    TR_GRADE_UNCERTAIN,
    TR_GRADE_MISSING,
} tr_grade;

typedef struct {
    double value; /* NAN when missing, else finite */
    tr_grade grade;
    char reason[TR_REASON_SIZE]; /* ASCII, lower case, no full stop; empty when good */
} tr_figure;

/* A line through the Schroeder curve, at level_db + slope_db_per_s * t, t seconds after onset. */
typedef struct {
    double level_db;
    double slope_db_per_s;
    double from_s; /* the stretch that it was fitted to */
    double to_s;
} tr_decay_line;

/* The figures of one band, or of the whole spectrum. */
typedef struct {
    unsigned nominal_hz;                /* 0 for broadband */
    tr_figure figure[TR_FIGURES];       /* by tr_figure_id */
    tr_decay_line line[TR_DECAY_TIMES]; /* by tr_figure_id; zeros where the figure is missing */
} tr_band_figures;

/* 10 dB more than the span of a decay time (ISO 3382-1), and that of EDT for the rest. */
double tr_wanted_range_db(tr_figure_id id);

/* The just-noticeable difference (JND) from `value` (ISO 3382-1, table A.1). NAN for the range. */
double tr_noticeable_difference(tr_figure_id id, double value);

/* The best estimate of RT60: T30 or T20, whichever has the better grade. It may be missing. */
const tr_figure *tr_reverberation_time(const tr_band_figures *figures);

/* Lowers a figure's grade. Of several reasons for one grade, the first stands. */
TR_PRINTF(3, 4) void tr_figure_demote(tr_figure *figure, tr_grade grade, const char *format, ...);

/* The same for each figure of a set. */
void tr_doubt(tr_band_figures *figures, unsigned set, tr_grade grade, const char *reason);

/* Lowers the grade of `figure` to that of a band's `source`, and names the band in the reason. */
void tr_figure_inherit(tr_figure *figure, const tr_figure *source, unsigned nominal_hz);

/* Every figure is missing, for one reason. */
tr_band_figures tr_figures_missing(unsigned nominal_hz, const char *reason);

#endif
