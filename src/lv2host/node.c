/* The lv2 node: one instance, or one for each side, with gliding controls. */
#include "base/cpu.h"
#include "base/names.h"
#include "base/random.h"
#include "base/worker.h"
#include "dsp/block.h"
#include "dsp/gain.h"
#include "engine/patch.h"
#include "lv2host/instance.h"
#include "lv2host/lv2host.h"

#include <stdio.h>

enum {
    OFFLINE_FRAMES = 256,
    GLIDE_STEP_FRAMES = 2,
};

/* LV2 states no tail. Offline, a burst of noise measures it; live, the graph listens for it. */
static const double BURST_S = 0.25;
static const float BURST_LEVEL = 0.25F;
static const float TAIL_FALL = 1e-6F;
static const double LONGEST_GAP_S = 5.0;
static const double LONGEST_TAIL_S = 120.0;
static const double LIVE_RING_S = 15.0;
static const double AMPLIFIER_RING_S = 0.1; /* it is costly, and hums, so it would never sleep */

typedef struct {
    tr_prepared prepared;
    double tail_s;
    char notice[2 * TR_NAME_SIZE];
} lv2_survey;

typedef struct lv2_node {
    const tr_lv2_plugin *plugin;          /* NULL while it passes its input */
    tr_lv2_instance *instances[TR_SIDES]; /* a second only for a mono plug-in */
    size_t block_frames;
    bool has_sounded;
    tr_glide apart; /* from the first instance to the second on the right, once the sides differ */
    size_t gliding_frames;
    float *controls; /* by parameter, like the glides */
    bool is_live;
    tr_worker ending;
    struct lv2_node *ended_before; /* or NULL */
    tr_block spare;
    tr_glide glides[];
} lv2_node;

static pthread_mutex_t ending_lock = PTHREAD_MUTEX_INITIALIZER;
static lv2_node *last_ended;

static const tr_node_type HOST;
static const char *const NONE[] = {"none", NULL};

static const tr_param PARAMS[TR_HOST_PARAMS] = {
    [TR_HOST_PLUGIN] = {"plugin", "its URI or name, as 'tailroom plugins' lists them",
                        TR_PARAM_CHOICE, .range = {TR_UNIT_COUNT, 0, 0}, .choices = NONE},
    [TR_HOST_PRESET] = {"preset", "one of the plug-in's own, which sets its other keys",
                        TR_PARAM_CHOICE, .range = {TR_UNIT_COUNT, 0, 0}, .choices = NONE},
};

static tr_status find_plugin(const char *name, const tr_node_type **type, tr_error *error)
{
    *type = &HOST;
    return tr_names_match(name, NONE[0]) ? TR_OK : tr_lv2_plugin_type(&HOST, name, type, error);
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const tr_lv2_plugin *const plugin = spec->type->plugin;
    const lv2_survey *const survey = (const lv2_survey *)spec->prepared;

    traits->delay_s = survey ? survey->tail_s : 0.0;
    if (plugin && spec->adjustable && !spec->probed) {
        traits->ring_s = plugin->is_amplifier ? AMPLIFIER_RING_S : LIVE_RING_S;
    }
    traits->gap_s = LONGEST_GAP_S;
    traits->can_lag = plugin && !spec->probed && plugin->role_counts[TR_LV2_LATENCY] > 0;
    traits->is_levelled = true;
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    lv2_node *const self = node;

    (void)gain;
    for (uint32_t i = 0; self->plugin && i < self->plugin->port_count; ++i) {
        const tr_lv2_port *const port = &self->plugin->ports[i];
        const size_t index = port->param > 0 ? port->param : self->plugin->types->tempo_param;
        const tr_param *const param = &self->plugin->params[index];
        const double value = spec->values[index].number;
        const double most = port->most_share > 0.0 ? port->most_share * spec->rate_hz : HUGE_VAL;
        tr_glide *const glide = &self->glides[index];

        tr_glide_aim(glide, param->numbers ? param->numbers[(size_t)value] : fmin(value, most),
                     at_once || param->range.unit == TR_UNIT_COUNT ||
                         index == self->plugin->types->tempo_param);
        self->controls[index] = glide->value;
        self->gliding_frames = tr_max_size(self->gliding_frames, glide->left);
    }
}

static void await_end(lv2_node *node)
{
    if (node) {
        tr_worker_collect(&node->ending, true);
        free(node);
    }
}

static void end_instances(void *node)
{
    const lv2_node *const self = node;

    await_end(self->ended_before);
    tr_lv2_instance_free(self->instances[0]);
    tr_lv2_instance_free(self->instances[1]);
}

/* A plug-in may take long to end, so those that played live end on other threads, in turn. */
static void destroy(void *node)
{
    lv2_node *const self = node;

    if (!self->is_live) {
        end_instances(self);
        free(self);
        return;
    }
    pthread_mutex_lock(&ending_lock);
    self->ended_before = last_ended;
    last_ended = self;
    tr_worker_start(&self->ending, end_instances, self);
    pthread_mutex_unlock(&ending_lock);
}

void tr_lv2_finish(void)
{
    pthread_mutex_lock(&ending_lock);
    await_end(last_ended);
    last_ended = NULL;
    pthread_mutex_unlock(&ending_lock);
}

/* A trial has one instance, and is never heard. */
static tr_status open_node(const tr_node_spec *spec, bool is_trial, void **node, tr_error *error)
{
    const tr_lv2_plugin *const plugin = spec->probed ? NULL : spec->type->plugin;
    const size_t count = plugin ? plugin->param_count : 0;
    const bool is_mono = plugin && plugin->role_counts[TR_LV2_AUDIO_IN] == 1 &&
                         plugin->role_counts[TR_LV2_AUDIO_OUT] == 1;
    lv2_node *const self =
        tr_resident_new(sizeof *self + count * (sizeof(tr_glide) + sizeof(float)));
    tr_status status = TR_OK;

    if (!self) {
        return tr_fail_memory(error);
    }
    self->plugin = plugin;
    self->block_frames = spec->block_frames > 0 ? spec->block_frames : OFFLINE_FRAMES;
    self->apart = tr_glide_at(0.0F, TR_GLIDE_S, spec->rate_hz);
    self->controls = (float *)&self->glides[count];
    for (size_t i = 0; i < count; ++i) {
        self->glides[i] = self->apart;
    }
    tune(self, spec, true, NULL);

    for (size_t side = 0; plugin && status == TR_OK && side <= (is_mono && !is_trial); ++side) {
        status = tr_lv2_instance_new(spec, self->block_frames, self->controls,
                                     &self->instances[side], error);
    }
    if (status != TR_OK) {
        destroy(self);
        return status;
    }
    self->is_live = plugin && spec->adjustable && !is_trial;
    *node = self;
    return TR_OK;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    return open_node(spec, false, node, error);
}

static bool clear(void *node)
{
    const lv2_node *const self = node;

    for (size_t side = 0; side < TR_SIDES && self->instances[side]; ++side) {
        tr_lv2_instance_restart(self->instances[side]);
    }
    return true;
}

static size_t latency(const void *node)
{
    const lv2_node *const self = node;

    return self->plugin ? tr_lv2_instance_latency(self->instances[0]) : 0;
}

/* The second instance rests until the sides first differ. */
static void run_sides(lv2_node *self, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                      size_t frames)
{
    float *const *const right = TR_SIDES_OF(self->spare);

    if (self->apart.target == 0.0F) {
        if (in[0] != in[1] && memcmp(in[0], in[1], frames * sizeof(float)) != 0) {
            tr_glide_aim(&self->apart, 1.0, !self->has_sounded);
        }
        self->has_sounded = self->has_sounded || tr_peak(in[0], frames) > 0.0F;
    }
    tr_lv2_instance_run(self->instances[0], (const float *const[]){in[0], in[0]}, out, frames);
    if (self->apart.target > 0.0F) {
        tr_lv2_instance_run(self->instances[1], (const float *const[]){in[1], in[1]}, right,
                            frames);
        for (size_t i = 0; i < frames; ++i) {
            const float share = tr_glide_next(&self->apart);

            out[1][i] = (1.0F - share) * out[1][i] + share * right[0][i];
        }
    }
}

/*
 * Many plug-ins do not smooth their controls, so a glide is cut into short runs. Not so for one
 * with a worker: it may take each new length of run as a reason to rebuild a convolver.
 */
static size_t next_step(lv2_node *self, size_t frames)
{
    const bool steps = self->gliding_frames > 0 && !self->plugin->has_worker;
    const size_t step =
        tr_min_size(tr_min_size(frames, self->block_frames), steps ? GLIDE_STEP_FRAMES : frames);

    for (size_t i = 0; self->gliding_frames > 0 && i < self->plugin->param_count; ++i) {
        self->controls[i] = tr_glide_skip(&self->glides[i], step);
    }
    self->gliding_frames -= tr_min_size(step, self->gliding_frames);
    return step;
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    lv2_node *const self = node;

    for (size_t side = 0; !self->plugin && side < TR_SIDES; ++side) {
        memcpy(out[side], in[side], frames * sizeof(float));
    }
    for (size_t at = 0, step = 0; self->plugin && at < frames; at += step) {
        const float *const from[TR_SIDES] = {in[0] + at, in[1] + at};
        float *const to[TR_SIDES] = {out[0] + at, out[1] + at};

        step = next_step(self, frames - at);
        if (self->instances[1]) {
            run_sides(self, from, to, step);
        } else {
            tr_lv2_instance_run(self->instances[0], from, to, step);
        }
    }
}

/* Plays a block of noise. Returns the output's swing, to which an offset adds nothing. */
static float play_noise(lv2_node *self, float level, tr_random *random)
{
    float in[OFFLINE_FRAMES];
    float out[TR_SIDES][OFFLINE_FRAMES];
    float swing = 0.0F;

    for (size_t i = 0; i < OFFLINE_FRAMES; ++i) {
        in[i] = level * (float)tr_random_between(random, -1.0, 1.0);
    }
    run(self, (const float *const[]){in, in}, (float *const[]){out[0], out[1]}, OFFLINE_FRAMES);
    for (size_t i = 0; i < OFFLINE_FRAMES; ++i) {
        swing = fmaxf(swing, fmaxf(fabsf(out[0][i] - out[0][0]), fabsf(out[1][i] - out[1][0])));
    }
    return swing;
}

/* Until the output is 120 dB down, or back near the plug-in's own noise, and stays there. */
static double measure_tail_s(lv2_node *self, double rate_hz)
{
    const uint64_t mode = tr_denormals_flush();
    const double block_s = OFFLINE_FRAMES / rate_hz;
    tr_random random = tr_random_seeded(1);
    float idle = 0.0F;
    float loudest = 0.0F;
    double time_s = -3.0 * BURST_S;
    double tail_s = 0.0;

    while (time_s < fmin(tail_s + LONGEST_GAP_S, LONGEST_TAIL_S)) {
        const bool bursts = time_s >= -BURST_S && time_s < 0.0;
        const float swing = play_noise(self, bursts ? BURST_LEVEL : 0.0F, &random);

        time_s += block_s;
        idle = time_s > -2.0 * BURST_S && time_s < -BURST_S ? fmaxf(idle, swing) : idle;
        loudest = fmaxf(loudest, swing);
        tail_s =
            time_s > block_s && swing > fmaxf(TAIL_FALL * loudest, 2.0F * idle) ? time_s : tail_s;
    }
    tr_denormals_restore(mode);
    return tail_s;
}

/* A private instance shows the latency and the tail, so that the one that is heard starts fresh. */
static tr_status survey_plugin(const tr_node_spec *spec, lv2_survey *survey, tr_error *error)
{
    void *trial = NULL;

    TR_TRY(open_node(spec, true, &trial, error));
    play_noise(trial, 0.0F, &(tr_random){0});
    survey->tail_s = spec->adjustable ? 0.0 : measure_tail_s(trial, spec->rate_hz);

    const size_t frames = latency(trial);
    const double latency_s = (double)frames / spec->rate_hz;

    survey->tail_s = fmax(survey->tail_s, latency_s);
    snprintf(survey->notice, sizeof survey->notice, "'%s' has a latency of %.1f ms (%zu frames)",
             ((const tr_lv2_plugin *)spec->type->plugin)->types->summary, 1000.0 * latency_s,
             frames);
    survey->prepared.notice = frames > 0 ? survey->notice : NULL;
    destroy(trial);
    return TR_OK;
}

static tr_status prepare(const tr_node_spec *spec, void *node, tr_prepared **made, tr_error *error)
{
    const tr_lv2_plugin *const plugin = spec->type->plugin;
    lv2_survey *const survey = calloc(1, sizeof *survey);
    tr_status status = survey ? TR_OK : tr_fail_memory(error);

    if (survey && plugin && !node &&
        (!spec->adjustable || plugin->role_counts[TR_LV2_LATENCY] > 0)) {
        status = survey_plugin(spec, survey, error);
    }
    if (status != TR_OK) {
        free(survey);
        return status;
    }
    survey->prepared.reached = (tr_decay_times){(double)NAN, (double)NAN};
    *made = &survey->prepared;
    return TR_OK;
}

static void free_prepared(tr_prepared *prepared)
{
    free(prepared);
}

static const tr_node_type HOST = {
    .name = "lv2",
    .summary = "an installed LV2 plug-in: an amplifier, a pedal or any other effect",
    .params = PARAMS,
    .param_count = TR_HOST_PARAMS,
    .find_plugin = find_plugin,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .prepare = prepare,
    .free_prepared = free_prepared,
    .tune = tune,
    .clear = clear,
    .latency = latency,
    .run = run,
};

void tr_lv2_register(void)
{
    tr_node_types_add_host(&HOST);
}
