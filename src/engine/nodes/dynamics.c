/* The three nodes whose gain follows the dry signal. Each is levelled as if it stood open. */
#include "dsp/effects/dynamics.h"
#include "engine/nodes/params.h"

enum {
    DEPTH, /* of a ducker */
    HOLD = DEPTH,
    RISE = DEPTH,
    RELEASE,
    THRESHOLD,
};

#define THRESHOLD_PARAM(initial)                                             \
    TR_NUMBER_PARAM("threshold_db", DB, -40.0, -6.0, initial, LINEAR, GLIDE, \
                    "how far below its peak a note counts as over")

static const tr_param DUCK_PARAMS[] = {
    [DEPTH] = TR_NUMBER_PARAM("depth_db", DB, 0.0, 40.0, 10.0, LINEAR, GLIDE,
                              "how far it turns down while you play"),
    [RELEASE] = TR_NUMBER_PARAM("release_ms", MS, 20.0, 3000.0, 200.0, LOG, GLIDE,
                                "how long it takes to come back"),
    [THRESHOLD] = THRESHOLD_PARAM(-15.0),
};

static const tr_param GATE_PARAMS[] = {
    [HOLD] = TR_NUMBER_PARAM("hold_ms", MS, 20.0, 3000.0, 280.0, LOG, GLIDE,
                             "how long it stays open after a note"),
    [RELEASE] = TR_NUMBER_PARAM("release_ms", MS, 10.0, 3000.0, 60.0, LOG, GLIDE,
                                "how long it takes to shut"),
    [THRESHOLD] = THRESHOLD_PARAM(-10.0),
};

static const tr_param SWELL_PARAMS[] = {
    [RISE] = TR_NUMBER_PARAM("rise_ms", MS, 50.0, 3000.0, 500.0, LOG, GLIDE,
                             "how long a note takes to fade in"),
};

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    traits->frame_ns = 10.0;
    traits->delay_s = traits->memory_s = spec->type == &tr_swell_node ? TR_SWELL_LOOKAHEAD_S : 0.0;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const tr_dynamics_kind kind = spec->type == &tr_duck_node   ? TR_DYNAMICS_DUCK
                                  : spec->type == &tr_gate_node ? TR_DYNAMICS_GATE
                                                                : TR_DYNAMICS_SWELL;

    *node = tr_dynamics_new(kind, spec->probed, spec->rate_hz);
    return *node ? TR_OK : tr_fail_memory(error);
}

/* While there is dry sound to pass, a ducker is down and a gate is open. */
static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_value *const values = spec->values;
    const bool swells = spec->type == &tr_swell_node;
    tr_dynamics_settings settings = {.threshold_db = swells ? 0.0 : values[THRESHOLD].number,
                                     .fade_s = values[swells ? RISE : RELEASE].number / 1000.0};

    (void)at_once;
    if (spec->type == &tr_duck_node) {
        settings.depth_db = values[DEPTH].number;
        gain->direct = tr_db_to_gain(-settings.depth_db);
    } else if (spec->type == &tr_gate_node) {
        settings.hold_s = values[HOLD].number / 1000.0;
        gain->direct = 1.0;
    }
    tr_dynamics_set(node, &settings);
}

const tr_node_type tr_duck_node = {
    .name = "duck",
    .summary = "turns its input down while you play",
    .params = DUCK_PARAMS,
    .param_count = TR_COUNT(DUCK_PARAMS),
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_dynamics_clear,
    .skip = tr_dynamics_skip,
    .inherit = tr_dynamics_inherit,
    .listen = tr_dynamics_listen,
    .run = tr_dynamics_run,
};

const tr_node_type tr_gate_node = {
    .name = "gate",
    .summary = "cuts its input off soon after each note",
    .params = GATE_PARAMS,
    .param_count = TR_COUNT(GATE_PARAMS),
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_dynamics_clear,
    .skip = tr_dynamics_skip,
    .inherit = tr_dynamics_inherit,
    .listen = tr_dynamics_listen,
    .run = tr_dynamics_run,
};

const tr_node_type tr_swell_node = {
    .name = "swell",
    .summary = "fades each note in, without its pick attack",
    .params = SWELL_PARAMS,
    .param_count = TR_COUNT(SWELL_PARAMS),
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_dynamics_clear,
    .skip = tr_dynamics_skip,
    .inherit = tr_dynamics_inherit,
    .listen = tr_dynamics_listen,
    .run = tr_dynamics_run,
};
