/* What a measurement has to say, kept for whoever shows it. */
#ifndef TR_MEASURE_REMARKS_H
#define TR_MEASURE_REMARKS_H

#include "base/notices.h"
#include "measure/status.h"

enum {
    TR_MAX_REMARKS = 48 /* more than every sweep and every input can cause */
};

/* All zeros is an empty list. It points into itself, so it is never copied. */
typedef struct {
    size_t count;
    tr_measure_remark list[TR_MAX_REMARKS];
    char texts[TR_MAX_REMARKS][TR_MESSAGE_SIZE];
} tr_remarks;

/* Listeners that add what they hear to the list. */
tr_notices tr_remarks_of_warning(tr_remarks *remarks);
tr_notices tr_remarks_of_fact(tr_remarks *remarks);

void tr_remarks_append(tr_remarks *remarks, const tr_remarks *more);

#endif
