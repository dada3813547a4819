/* The mean and spread of a room's figures over several positions. */
#ifndef TR_ACOUSTICS_ISO3382_SURVEY_H
#define TR_ACOUSTICS_ISO3382_SURVEY_H

#include "acoustics/iso3382/analysis.h"
#include "acoustics/signal/regression.h"

typedef struct {
    size_t count;     /* the channels that have this figure */
    size_t uncertain; /* how many of those are uncertain */
    double mean;      /* arithmetic; NAN when count is 0 */
    double deviation; /* the sample standard deviation; NAN when count is under 2 */
} tr_spread;

/* Zero-initialised, it holds no figure. */
typedef struct {
    tr_regression values;
    size_t uncertain;
} tr_spread_sums;

/* A missing figure does not count. */
void tr_spread_add(tr_spread_sums *sums, const tr_figure *figure);
tr_spread tr_spread_of(const tr_spread_sums *sums);

typedef struct {
    unsigned nominal_hz;          /* 0 for broadband */
    tr_spread figure[TR_FIGURES]; /* by tr_figure_id */
} tr_band_survey;

typedef struct {
    size_t positions; /* every channel of every analysis is one */
    tr_band_survey broadband;
    size_t bands;
    tr_band_survey band[TR_MAX_BANDS];
} tr_survey;

/* Takes one or more analyses, all with the same band set. */
void tr_survey_of(const tr_analysis *const *analyses, size_t count, tr_survey *survey);

#endif
