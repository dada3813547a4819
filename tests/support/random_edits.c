#include "support/random_edits.h"

#include "engine/knob_travel.h"
#include "engine/outline.h"
#include "support/check.h"
#include "support/patches.h"

static const double LONGEST_RT_S = 3.0; /* keeps the probes quick */

random_edits random_edits_new(uint64_t seed)
{
    static const char *const presets[] = {"hall",         "plate",    "moorer", "flanger",
                                          "hybrid",       "slapback", "spring", "shimmer",
                                          "ducked-plate", "gated",    "swell"};
    random_edits edits = {.random = tr_random_seeded(seed)};

    for (size_t i = 0; i < RANDOM_SOUNDS; ++i) {
        if (i < sizeof presets / sizeof presets[0]) {
            edits.sounds[i] = shipped_patch(presets[i]);
        } else {
            tr_audio *const room = new_decay(0.5, i % 2 ? 0.7 : 0.01, i);

            edits.sounds[i] = patch_for_response(room, false);
            tr_audio_free(room);
        }
    }
    edits.now = edits.sounds[0];
    return edits;
}

void random_edits_free(random_edits *edits)
{
    for (size_t i = 0; i < RANDOM_SOUNDS; ++i) {
        tr_patch_free(edits->sounds[i]);
    }
}

static size_t below(random_edits *edits, size_t limit)
{
    return tr_random_bits(&edits->random) % limit;
}

static void turn_a_knob(random_edits *edits, tr_player *player)
{
    tr_patch *const patch = edits->now;
    const size_t node = below(edits, 2) ? TR_PRESET : below(edits, patch->node_count);
    const size_t keys = node == TR_PRESET ? TR_PRESET_LEVEL : tr_patch_param_count(patch, node);
    const tr_param_id id = {node, below(edits, keys)};
    const tr_knob knob = tr_knob_of(patch, id);
    const double before = tr_patch_value(patch, id)->number;
    tr_param_id culprit;

    if (!knob.turnable) {
        return;
    }

    const double value = tr_knob_value_at(&knob, tr_random_between(&edits->random, -0.1, 1.1));

    tr_patch_set_number(patch, id, node == TR_PRESET ? fmin(value, LONGEST_RT_S) : value);
    if (tr_patch_check(patch, &culprit, NULL) != TR_OK) {
        tr_patch_set_number(patch, id, before);
    }
    require_ok(tr_player_edit(player, TR_SLOT_EFFECT, patch, NULL));
}

void random_edits_next(random_edits *edits, tr_player *player)
{
    const size_t choice = below(edits, 20);
    tr_error error;

    if (choice < 3) {
        edits->now = edits->sounds[below(edits, RANDOM_SOUNDS)];
        require_ok(tr_player_load(player, TR_SLOT_EFFECT, edits->now, NULL));
    } else if (choice == 3) {
        set_rig(player, TR_RIG_BYPASS, below(edits, 3) == 0);
    } else if (choice == 4) {
        tr_player_panic(player);
    } else if (choice == 5) {
        require_ok(tr_player_load(player, TR_SLOT_CABINET,
                                  below(edits, 2) ? edits->sounds[RANDOM_SOUNDS - 2] : NULL, NULL));
    } else if (choice == 6) {
        set_rig(player, (tr_rig_param)(TR_RIG_INPUT + below(edits, TR_RIG_PARAMS - TR_RIG_INPUT)),
                (double)below(edits, 2));
    } else {
        turn_a_knob(edits, player);
    }
    if (tr_player_update(player, &error) != TR_OK) {
        check_failed(error.message, __FILE__, __LINE__);
    }
}
