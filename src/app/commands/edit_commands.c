/* Commands that set a value of the sound or the rig, and that add or remove a node. */
#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "app/session/parameters.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/maths.h"
#include "base/names.h"
#include "engine/graph.h"
#include "engine/nodes/nodes.h"
#include "engine/outline.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"

#include <string.h>

static const tr_range STEPS = {TR_UNIT_COUNT, -1000, 1000};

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

/* A plug-in's description is read from disk when it is first named, so a task does that ahead. */
typedef struct {
    tr_task task;
    size_t start; /* of the plug-in's name */
    char arguments[TR_LONGEST_COMMAND + 1];
} looking_up;

/* A name takes as many words as it needs, and gets hyphens. The command reports what is wrong. */
static tr_status look_up(void *context, const tr_notices *notices, tr_error *error)
{
    looking_up *const job = context;
    char *const typed = job->arguments + job->start;
    tr_patch *const patch = tr_patch_new();
    tr_status status = TR_ERR_VALUE;
    char name[TR_MESSAGE_SIZE];
    size_t length = 0;

    (void)notices;
    if (!patch) {
        return tr_fail_memory(error);
    }
    while (typed[length] && length < sizeof name && status == TR_ERR_VALUE) {
        length += 1 + strcspn(typed + length + 1, " \t");
        snprintf(name, sizeof name, "%.*s", (int)length, typed);
        status = tr_patch_add_node(patch, "", tr_unquote_name(name), NULL);
    }
    for (size_t i = 0; job->start == 0 && status != TR_ERR_VALUE && i < length; ++i) {
        typed[i] = (char)(typed[i] == ' ' ? '-' : typed[i]);
    }
    tr_patch_free(patch);
    return TR_OK;
}

static tr_status run_again(tr_session *session, void *context, tr_status status, tr_error *error)
{
    looking_up *const job = context;

    job->task.request->words = job->arguments;
    job->task.request->was_looked_up = true;
    return status == TR_OK ? tr_command_perform(session, job->task.request, error) : status;
}

static tr_status look_up_first(tr_session *session, const char *arguments, size_t start,
                               tr_error *error)
{
    static const tr_task_type type = {sizeof(looking_up), look_up, .finish = run_again};
    looking_up job = {.start = start};

    snprintf(job.arguments, sizeof job.arguments, "%s", arguments);
    return tr_queue_start(&session->queue, &type, TR_LANE_EDIT, &job, error);
}

static tr_status fill_slot(tr_session *session, tr_param_id id, char *source, tr_error *error)
{
    return tr_load(session, id.index == TR_RIG_AMP ? TR_LOAD_AMP : TR_LOAD_CABINET, source, error);
}

/* The draft has the new value of `id`. */
static tr_status apply(tr_session *session, const tr_patch *draft, tr_param_id id,
                       tr_gesture gesture, tr_error *error)
{
    tr_param_id own = id;
    const tr_patch *const before = session->history.now[tr_parameter_slot(&own)].patch;
    const tr_param_kind kind = tr_patch_param(draft, own)->kind;
    char name[TR_PARAM_NAME_SIZE];

    if (kind != TR_PARAM_LIST && kind != TR_PARAM_FILE && tr_wiring_aligns(draft, before)) {
        return tr_session_set(session, id, tr_patch_value(draft, own)->number, gesture, error);
    }
    return tr_session_commit(session, gesture, error, "%s is set",
                             tr_session_name(session, id, name));
}

static tr_status set_from_text(tr_session *session, const char *name, char *text, double time_s,
                               tr_error *error)
{
    tr_slot slot = TR_SLOT_EFFECT;
    tr_patch *draft = NULL;
    double number = 0.0;
    tr_param_id id;
    tr_param_id own;

    TR_TRY(tr_session_find(session, name, &id, error));
    if (id.node == TR_RIG && id.index < TR_RIG_SLOTS) {
        return fill_slot(session, id, text, error);
    }

    /* The client could not know that this value is no name, and so may have left a comment. */
    text = tr_unquote_name(tr_session_knob(session, id).param->kind == TR_PARAM_FILE
                               ? text
                               : tr_cut_comment(text, false));
    if (id.node == TR_RIG) {
        TR_TRY(tr_rig_parse((tr_rig_param)id.index, text, &number, error));
        return tr_session_set(session, id, number, TR_LONE_EDIT, error);
    }
    TR_TRY(tr_name_slot(tr_session_patch(session), &session->rig, &name, &slot, error));
    TR_TRY(tr_session_draft(session, slot, &draft, error));
    TR_TRY(tr_edit_set(draft, name, text, &own, error));
    TR_TRY(tr_edit_check_reach(draft, own, &(tr_notices){tr_session_hear, session}, error));
    return apply(session, draft, id, (tr_gesture){id, .time_s = time_s}, error);
}

tr_status tr_do_set(tr_session *session, tr_request *request, tr_error *error)
{
    char *const words = request->words;
    char *const end = words + strcspn(words, " \t=");
    char *const value = end + strspn(end, " \t");
    const char *const dot = memrchr(words, '.', (size_t)(end - words));
    const char *const key = dot ? dot + 1 : words;

    if (!*value) {
        return tr_fail(error, TR_ERR_VALUE, "'set %.80s' needs a value", words);
    }

    char *const text = tr_trim(value + (*value == '='));

    if (!request->was_looked_up && end == key + strlen("plugin") &&
        strncasecmp(key, "plugin", strlen("plugin")) == 0) {
        return look_up_first(session, words, (size_t)(text - words), error);
    }
    *end = '\0';
    return set_from_text(session, words, text, request->time_s, error);
}

tr_status tr_do_step(tr_session *session, tr_request *request, tr_error *error)
{
    const char *const name = tr_take_word(&request->words);
    double steps = 0.0;
    tr_param_id id;

    TR_TRY(tr_session_find(session, name, &id, error));
    TR_TRY(tr_quantity_parse(request->words, STEPS, &steps, error));

    const tr_knob knob = tr_session_knob(session, id);

    if (!knob.turnable) {
        return tr_fail(error, TR_ERR_VALUE, "%s cannot be turned: %s", name, knob.cause);
    }
    return tr_session_set(session, id, tr_knob_stepped(&knob, (int)steps),
                          (tr_gesture){id, .time_s = request->time_s}, error);
}

/* A reset is a step of its own, even straight after a turn. */
tr_status tr_do_reset(tr_session *session, tr_request *request, tr_error *error)
{
    tr_param_id id;

    TR_TRY(tr_session_find(session, request->words, &id, error));
    if (id.node == TR_RIG) {
        return id.index < TR_RIG_SLOTS
                   ? fill_slot(session, id, (char[]){"none"}, error)
                   : tr_session_set(session, id, tr_rig_params[id.index].initial, TR_LONE_EDIT,
                                    error);
    }

    tr_param_id own = id;
    const tr_slot slot = tr_parameter_slot(&own);
    const tr_sound *const now = &session->history.now[slot];

    /* A node that was added since goes back to the key's default. */
    const tr_value *const loaded = tr_wiring_counterpart(now->patch, own, now->baseline);
    const tr_value initial = {.number = tr_patch_param(now->patch, own)->initial};
    const tr_patch *const lender =
        tr_wiring_aligns(now->patch, now->baseline) ? now->baseline : now->patch;
    tr_patch *draft = NULL;

    TR_TRY(tr_session_draft(session, slot, &draft, error));
    TR_TRY(tr_edit_assign(draft, own, loaded ? loaded : &initial, lender, error));
    return apply(session, draft, id, TR_LONE_EDIT, error);
}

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

    TR_TRY(tr_name_slot(tr_session_patch(session), &session->rig, &name, slot, error));
    return tr_patch_find_node(session->history.now[*slot].patch, name, node, error);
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

static tr_status add_node(tr_session *session, char *arguments, tr_error *error)
{
    const char *const type = tr_unquote_name(tr_take_word(&arguments));
    const char *word = tr_take_word(&arguments);
    const char *name = "";
    tr_slot slot = TR_SLOT_EFFECT;
    tr_patch *draft = NULL;
    size_t node = 0;

    /* A swell belongs ahead of a reverb, and anything else follows what is there. */
    tr_place place = {tr_names_match(type, tr_swell_node.name) ? TR_PLACE_BEFORE : TR_PLACE_AFTER,
                      TR_PRESET};

    if (find_place(word) == TR_COUNT(PLACES)) {
        name = word;
        word = tr_take_word(&arguments);
    }
    TR_TRY(*word ? read_place(session, word, arguments, &slot, &place, error) : TR_OK);
    TR_TRY(tr_session_draft(session, slot, &draft, error));
    TR_TRY(tr_wiring_add(draft, type, name, place, &node, error));
    TR_TRY(set_up(draft, node, session->history.now[slot].patch, place, error));
    return tr_session_commit(session, TR_LONE_EDIT, error, "added %s", draft->nodes[node].name);
}

tr_status tr_do_add(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_node_type *const *type = tr_node_types;
    char word[TR_MESSAGE_SIZE];

    snprintf(word, sizeof word, "%.*s", (int)strcspn(request->words, " \t"), request->words);
    while (*type && !(*type)->find_plugin && !tr_names_match(word, (*type)->name)) {
        ++type;
    }
    return *type && (*type)->find_plugin && !request->was_looked_up
               ? look_up_first(session, request->words, 0, error)
               : add_node(session, request->words, error);
}

tr_status tr_do_remove(tr_session *session, tr_request *request, tr_error *error)
{
    tr_slot slot = TR_SLOT_EFFECT;
    tr_patch *draft = NULL;
    size_t node = 0;

    TR_TRY(find_node(session, request->words, &slot, &node, error));
    TR_TRY(tr_session_draft(session, slot, &draft, error));
    TR_TRY(tr_wiring_remove(draft, node, error));
    return tr_session_commit(session, TR_LONE_EDIT, error, "removed %s",
                             session->history.now[slot].patch->nodes[node].name);
}
