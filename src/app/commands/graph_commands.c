/* Commands that add a node to the sound being played, or remove one. */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/session/parameters.h"
#include "app/session/sound.h"
#include "base/maths.h"
#include "base/names.h"
#include "engine/graph.h"
#include "engine/nodes/nodes.h"
#include "engine/outline.h"
#include "engine/wiring.h"

#include <stdio.h>

static const struct {
    const char *word;
    tr_place_kind kind;
    bool names_node;
} PLACES[] = {
    {"series", TR_PLACE_AFTER, false},  {"parallel", TR_PLACE_BESIDE, false},
    {"first", TR_PLACE_BEFORE, false},  {"after", TR_PLACE_AFTER, true},
    {"beside", TR_PLACE_BESIDE, true},  {"before", TR_PLACE_BEFORE, true},
    {"inline", TR_PLACE_INLINE, false},
};

/* A new delay is an echo. In series it also passes what it reads, or that would only come late. */
static const struct {
    const char *key;
    double in_series;
    double in_parallel;
} ECHO[] = {
    {"feedback", 0.35, 0.35},       {"blend", 1.0, 0.0}, {"feedforward", 0.15, 1.0},
    {"damping_hz", 5000.0, 5000.0}, {"beats", 1.0, 1.0},
};

/* The row of PLACES, or their count. */
static size_t find_place(const char *word)
{
    size_t row = 0;

    while (row < TR_COUNT(PLACES) && !tr_names_match(word, PLACES[row].word)) {
        ++row;
    }
    return row;
}

/* "amp.NODE" is one of the amplifier's. */
static tr_status find_node(const tr_session *session, char *typed, tr_slot *slot, size_t *node,
                           tr_error *error)
{
    const char *name = tr_unquote_name(typed);

    TR_TRY(tr_name_slot(tr_session_patch(session), tr_session_rig(session), &name, slot, error));
    return tr_patch_find_node(tr_session_sound_in(session, *slot)->patch, name, node, error);
}

static tr_status read_place(const tr_session *session, const char *word, char *rest, tr_slot *slot,
                            tr_place *place, tr_error *error)
{
    const size_t row = find_place(word);

    if (row == TR_COUNT(PLACES) || PLACES[row].names_node != (*rest != '\0')) {
        return tr_fail(
            error, TR_ERR_VALUE,
            "after 'add TYPE' and a name of one word, write inline, series, parallel or first; "
            "or after, before or beside, and a node");
    }
    *place = (tr_place){PLACES[row].kind, TR_PRESET};
    return *rest ? find_node(session, rest, slot, &place->node, error) : TR_OK;
}

/* Of one node alone, or of TR_PRESET. What holds a response is taken to be levelled already. */
static tr_status find_gain_db(const tr_patch *patch, size_t node, double *gain_db, tr_error *error)
{
    tr_patch part = *patch; /* it borrows, and is not freed */
    tr_graph *graph = NULL;

    *gain_db = 0.0;
    if (node != TR_PRESET) {
        part.nodes[0] = patch->nodes[node];
        part.nodes[0].sources = TR_SOURCE_INPUT;
        part.node_count = 1;
        part.dry = 0;
    }
    for (size_t i = 0; i < part.node_count; ++i) {
        if (part.nodes[i].type->prepare) {
            return TR_OK;
        }
    }
    TR_TRY(tr_graph_new(&(tr_build){&part, .rate_hz = TR_MIN_RATE_HZ}, NULL, &graph, error));
    *gain_db = tr_gain_to_db(tr_graph_stated_gain(graph));
    tr_graph_free(graph);
    return TR_OK;
}

/*
 * A branch starts as loud as what it stands beside, which for a bank of combs is 20 dB up. In line
 * nothing is levelled, so there only an echo may start louder than its input.
 */
static tr_status set_up(tr_patch *edited, size_t node, const tr_patch *before, tr_place place,
                        tr_error *error)
{
    const bool parallel = place.kind == TR_PLACE_BESIDE;
    double other_db = 0.0;
    double own_db = 0.0;
    tr_param_id id;

    for (size_t i = 0; edited->nodes[node].type == &tr_delay_node && i < TR_COUNT(ECHO); ++i) {
        TR_TRY(tr_patch_find_in(edited, node, ECHO[i].key, &id, error));
        tr_patch_set_number(edited, id, parallel ? ECHO[i].in_parallel : ECHO[i].in_series);
    }
    if (parallel ||
        (tr_patch_is_inline(edited, node) && edited->nodes[node].type != &tr_delay_node)) {
        TR_TRY(parallel ? find_gain_db(before, place.node, &other_db, error) : TR_OK);
        TR_TRY(find_gain_db(edited, node, &own_db, error));
        own_db = parallel ? own_db : fmax(own_db, 0.0);
        tr_patch_set_number(edited, tr_patch_common_param(edited, node, TR_NODE_GAIN),
                            (double)lround(other_db - own_db));
    }
    return TR_OK;
}

tr_status tr_do_add(tr_session *session, char *arguments, tr_error *error)
{
    const char *const type = tr_take_word(&arguments);
    const char *word = tr_take_word(&arguments);
    const char *name = "";
    tr_slot slot = TR_SLOT_EFFECT;

    /* A swell belongs ahead of a reverb, and anything else follows what is there. */
    tr_place place = {tr_names_match(type, tr_swell_node.name) ? TR_PLACE_BEFORE : TR_PLACE_AFTER,
                      TR_PRESET};

    if (find_place(word) == TR_COUNT(PLACES)) {
        name = word;
        word = tr_take_word(&arguments);
    }
    TR_TRY(*word ? read_place(session, word, arguments, &slot, &place, error) : TR_OK);

    const tr_patch *const before = tr_session_sound_in(session, slot)->patch;
    tr_patch *const edited = tr_patch_copy(before);
    char done[TR_MESSAGE_SIZE];
    size_t node = 0;
    tr_status status =
        edited ? tr_wiring_add(edited, type, name, place, &node, error) : tr_fail_memory(error);

    status = status == TR_OK ? set_up(edited, node, before, place, error) : status;
    snprintf(done, sizeof done, "added %s", status == TR_OK ? edited->nodes[node].name : "");
    return tr_session_edit(session, slot, edited, status, TR_LONE_EDIT, done, error);
}

tr_status tr_do_remove(tr_session *session, char *arguments, tr_error *error)
{
    tr_slot slot = TR_SLOT_EFFECT;
    char done[TR_MESSAGE_SIZE];
    size_t node = 0;

    TR_TRY(find_node(session, arguments, &slot, &node, error));

    const tr_patch *const before = tr_session_sound_in(session, slot)->patch;
    tr_patch *const edited = tr_patch_copy(before);
    const tr_status status = edited ? tr_wiring_remove(edited, node, error) : tr_fail_memory(error);

    snprintf(done, sizeof done, "removed %s", before->nodes[node].name);
    return tr_session_edit(session, slot, edited, status, TR_LONE_EDIT, done, error);
}
