#include "players.h"

#include "base/worker.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"
#include "material.h"
#include "table.h"

#include <unistd.h>

tr_patch *new_room_patch(double seconds)
{
    tr_patch *patch = NULL;
    tr_error error;

    write_room("room.wav", seconds);
    insist(tr_edit_new_convolver(&patch, &error), &error);
    insist(tr_edit_set_response(patch, "room.wav", &error), &error);
    insist(tr_edit_finish(patch, NULL, &error), &error);
    return patch;
}

tr_patch *new_preset_patch(const char *name)
{
    tr_preset_entry entry;
    tr_patch *patch = NULL;
    tr_error error;

    insist(tr_catalogue_find(name, &entry, &error), &error);
    insist(tr_preset_read(entry.path, &patch, &error), &error);
    insist(tr_edit_finish(patch, NULL, &error), &error);
    return patch;
}

static tr_worker worker; /* each player is at rest before the next is used */

void finish_work(tr_player *player)
{
    tr_error error;

    do {
        insist(tr_player_update(player, &error), &error);
    } while (worker.started && usleep(1000) == 0);
}

static void run(void *state, const float *const *in, float *const *out, size_t frames)
{
    tr_engine_run(tr_player_engine(state), in, TR_SIDES, out, frames);
}

static void destroy(void *state)
{
    tr_player_free(state);
}

processor player_processor(tr_patch *patch, size_t period)
{
    const tr_player_setup setup = {.rate_hz = RATE_HZ,
                                   .block_frames = period,
                                   .mode = TR_ENGINE_LIVE,
                                   .executor = tr_worker_executor(&worker)};
    tr_player *player = NULL;
    tr_error error;

    insist(tr_player_new(patch, NULL, &setup, &player, &error), &error);
    finish_work(player);
    tr_patch_free(patch);
    return (processor){player, period, run, destroy};
}
