#include "api/ir_pool.h"

#include "engine/ir.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct pooled_ir {
    tr_ir *ir;
    struct pooled_ir *next;
} pooled_ir;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pooled_ir *pool;

static bool are_same(const tr_ir *one, const tr_ir *other)
{
    const tr_audio *const a = one->audio;
    const tr_audio *const b = other->audio;
    bool same = one->decays == other->decays && a->rate_hz == b->rate_hz &&
                a->channels == b->channels && a->frames == b->frames;

    for (size_t c = 0; same && a != b && c < a->channels; ++c) {
        same = memcmp((const void *)a->samples[c], (const void *)b->samples[c],
                      a->frames * sizeof(float)) == 0;
    }
    return same;
}

static tr_status share(tr_ir **ir, tr_error *error)
{
    for (const pooled_ir *entry = pool; entry; entry = entry->next) {
        if (are_same(entry->ir, *ir)) {
            tr_ir_free(*ir);
            *ir = tr_ir_share(entry->ir);
            return TR_OK;
        }
    }

    pooled_ir *const added = malloc(sizeof *added);

    if (!added) {
        return tr_fail_memory(error);
    }
    *added = (pooled_ir){tr_ir_share(*ir), pool};
    pool = added;
    return TR_OK;
}

tr_status tr_ir_pool_share(tr_patch *patch, tr_error *error)
{
    tr_status status = TR_OK;

    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < patch->node_count && status == TR_OK; ++i) {
        status = patch->nodes[i].ir ? share(&patch->nodes[i].ir, error) : TR_OK;
    }
    pthread_mutex_unlock(&lock);
    return status;
}

void tr_ir_pool_collect(void)
{
    pthread_mutex_lock(&lock);
    for (pooled_ir **link = &pool; *link;) {
        pooled_ir *const entry = *link;

        if (atomic_load(&entry->ir->owners) == 1) {
            *link = entry->next;
            tr_ir_free(entry->ir);
            free(entry);
        } else {
            link = &entry->next;
        }
    }
    pthread_mutex_unlock(&lock);
}
