#include "app/state/autosave.h"

#include "base/monotonic.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double GATHER_S = 0.1;
static const double REST_S = 1.0; /* spares a memory card while a pedal keeps moving */

void tr_autosave_touch(tr_autosave *keeper)
{
    if (keeper->due_s == 0.0) {
        keeper->due_s = fmax(tr_monotonic_s() + GATHER_S, keeper->rest_s);
    }
}

static void write_parts(void *context)
{
    tr_autosave *const keeper = context;

    for (tr_last_part part = 0; part < TR_LAST_PARTS; ++part) {
        if (keeper->unwritten[part] &&
            tr_last_used_write(keeper->instance, part, keeper->texts[part], &keeper->fault) ==
                TR_OK) {
            keeper->unwritten[part] = false;
        }
    }
}

static void collect(tr_autosave *keeper, bool wait, const tr_notices *notices)
{
    if (!tr_worker_collect(&keeper->worker, wait)) {
        return;
    }
    if (keeper->fault.status != TR_OK && !keeper->failing) {
        tr_notify(notices, "this run cannot be resumed: %s", keeper->fault.message);
    }
    keeper->failing = keeper->fault.status != TR_OK;
    keeper->fault.status = TR_OK;
}

bool tr_autosave_is_due(tr_autosave *keeper, const tr_notices *notices)
{
    collect(keeper, false, notices);
    return keeper->due_s > 0.0 && !keeper->worker.started && tr_monotonic_s() >= keeper->due_s;
}

void tr_autosave_store(tr_autosave *keeper, const tr_last_used *run, const tr_notices *notices)
{
    bool any = false;

    collect(keeper, true, notices);
    for (tr_last_part part = 0; part < TR_LAST_PARTS; ++part) {
        char *text = NULL;

        any |= tr_last_used_format(run, part, &text, &keeper->fault) != TR_OK;
        if (text) {
            keeper->unwritten[part] |=
                !keeper->texts[part] || strcmp(text, keeper->texts[part]) != 0;
            free(keeper->texts[part]);
            keeper->texts[part] = text;
        }
        any |= keeper->unwritten[part];
    }
    keeper->due_s = 0.0;
    if (any) {
        keeper->rest_s = tr_monotonic_s() + REST_S;
        tr_worker_start(&keeper->worker, write_parts, keeper);
    }
}

void tr_autosave_release(tr_autosave *keeper, const tr_notices *notices)
{
    collect(keeper, true, notices);
    for (tr_last_part part = 0; part < TR_LAST_PARTS; ++part) {
        free(keeper->texts[part]);
    }
}
