/* The inside of a player, shared with the file that runs its background work. */
#ifndef TR_ENGINE_PLAYER_STATE_H
#define TR_ENGINE_PLAYER_STATE_H

#include "engine/dispatch.h"
#include "engine/job.h"
#include "engine/player.h"
#include "engine/tasks.h"

typedef struct {
    tr_job job;
    tr_task task;    /* in use while it has a patch */
    unsigned builds; /* the player's count when it started */
} tr_worker;

struct tr_player {
    tr_player_setup setup;
    tr_dispatch told;
    int wake[2];

    tr_patch *wanted;
    bool wants_load;     /* a new graph, even if the one playing could be turned into it */
    bool wants_original; /* the next graph is another sound */
    bool wants_panic;
    double edited_s; /* when a key that needs a new graph last changed */
    double rested_s; /* until then, edits get none */
    bool all_sent;
    bool failed; /* `wanted` could not be prepared, so it is not tried again */

    /* The graph being played. The engine owns it. */
    const tr_graph *graph;
    unsigned builds;
    size_t graphs_out; /* sent, and not yet handed back */
    tr_responses responses;
    tr_patch *shaped; /* what the responses were made for */
    tr_patch *probed; /* what the level and the probed response are for */
    bool measured;
    bool warm;
    double level;
    double swell;  /* the most by which turns may have made what is ringing too loud */
    bool outgrown; /* a turn cannot be made in this graph without a leap in loudness */

    tr_shaper *shaper;
    tr_worker maker; /* builds and reshapes */
    tr_worker prober;
    tr_worker measurer;

    tr_player_state state;
    tr_meters meters;
};

/* The gains that the graph being played should have. */
static inline tr_mix tr_player_mix(const tr_player *player)
{
    return tr_mix_of(player->told.patch, player->level, player->state.bypassed,
                     player->state.muted);
}

/* Makes the first graph and the engine, on this thread. Clear the maker's task afterwards. */
tr_status tr_player_build_first(tr_player *player, tr_error *error);

tr_status tr_player_collect_work(tr_player *player, tr_error *error);
tr_status tr_player_start_work(tr_player *player, tr_error *error);

/* Whether the wanted patch still needs a new graph, and whether it needs any task at all. */
bool tr_player_is_building(const tr_player *player);
bool tr_player_has_work(const tr_player *player);

#endif
