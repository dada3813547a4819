#include "measure/remarks.h"

#include <stdio.h>

static void add(tr_remarks *remarks, bool warning, const char *text)
{
    if (remarks->count < TR_MAX_REMARKS) {
        char *const copy = remarks->texts[remarks->count];

        snprintf(copy, TR_MESSAGE_SIZE, "%s", text);
        remarks->list[remarks->count++] = (tr_measure_remark){warning, copy};
    }
}

static void add_warning(void *remarks, const char *text)
{
    add(remarks, true, text);
}

static void add_fact(void *remarks, const char *text)
{
    add(remarks, false, text);
}

tr_notices tr_remarks_of_warning(tr_remarks *remarks)
{
    return (tr_notices){add_warning, remarks};
}

tr_notices tr_remarks_of_fact(tr_remarks *remarks)
{
    return (tr_notices){add_fact, remarks};
}

void tr_remarks_append(tr_remarks *remarks, const tr_remarks *more)
{
    for (size_t i = 0; i < more->count; ++i) {
        add(remarks, more->list[i].warning, more->list[i].text);
    }
}
