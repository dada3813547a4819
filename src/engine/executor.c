#include "engine/player.h"

static void start_job(void *worker, void (*work)(void *job), void *job)
{
    tr_worker_start(worker, work, job);
}

static bool collect_job(void *worker, bool wait)
{
    return tr_worker_collect(worker, wait);
}

tr_executor tr_worker_executor(tr_worker *worker)
{
    return (tr_executor){start_job, collect_job, worker};
}
