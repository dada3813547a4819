/* A player's worth of restless playing: loads, turns and switches, drawn from a seed. */
#ifndef TR_TESTS_RANDOM_EDITS_H
#define TR_TESTS_RANDOM_EDITS_H

#include "base/random.h"
#include "engine/player.h"

enum {
    RANDOM_SOUNDS = 13
};

typedef struct {
    tr_random random;
    tr_patch *sounds[RANDOM_SOUNDS]; /* between them, every type of node */
    tr_patch *now;
} random_edits;

random_edits random_edits_new(uint64_t seed);
void random_edits_free(random_edits *edits);

/* Makes one change, and updates the player without waiting. */
void random_edits_next(random_edits *edits, tr_player *player);

#endif
