/* Whether a response has a decay that can be reshaped, and how far. */
#ifndef TR_ACOUSTICS_RESHAPE_RANGE_H
#define TR_ACOUSTICS_RESHAPE_RANGE_H

#include "acoustics/iso3382/decay.h"
#include "acoustics/iso3382/times.h"

#define TR_MOST_FACTOR 4.0      /* on a decay time, either way: beyond it, it is another room */
#define TR_RESULT_DEPTH_DB 80.0 /* a result ends where it has fallen this far */

/* A response's own decay times, and the RTs that it can be given. */
typedef struct {
    tr_decay_times own;
    double min_rt_s;   /* a quarter of its own */
    double max_rt_s;   /* four times its own, or what fits into TR_MAX_RESPONSE_S */
    size_t max_frames; /* no result is longer, and neither is the response itself */
} tr_reshape_range;

/*
 * Takes a few milliseconds. Fails with TR_ERR_SIGNAL, and the reason, for a response that has no
 * decay to reshape, and with TR_ERR_LIMIT for one that is longer than TR_MAX_RESPONSE_S.
 */
tr_status tr_reshape_range_of(const tr_audio *response, tr_reshape_range *range, tr_error *error);

/* The broadband decay from which the range follows. */
typedef struct {
    tr_excerpt excerpt;
    tr_decay decay;
    bool is_filtered; /* most of the energy cannot be heard, and was left out */
    tr_reshape_range range;
} tr_reshape_analysis;

/* Like tr_reshape_range_of, but keeps the analysis. On success, the caller closes its excerpt. */
tr_status tr_reshape_analyse(const tr_audio *response, tr_reshape_analysis *analysis,
                             tr_error *error);

#endif
