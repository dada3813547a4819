/* Whether a response has a decay that can be reshaped, and how far. */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_OFFER_H
#define TR_ACOUSTICS_DECAY_RESHAPER_OFFER_H

#include "acoustics/decay/decay.h"
#include "acoustics/decay/reshape.h"

/* A response's broadband decay. */
typedef struct {
    tr_excerpt excerpt;
    tr_decay decay;
    tr_decay_times times; /* 0 where no line can be fitted */
} tr_appraisal;

/* Fails like tr_reshape_range_of. On success, the caller closes the appraisal's excerpt. */
tr_status tr_make_offer(const tr_audio *response, tr_appraisal *appraisal, tr_reshape_range *offer,
                        tr_error *error);

#endif
