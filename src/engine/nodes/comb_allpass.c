/* Schroeder's two reverberators: the comb bank and the all-pass chain. */
#include "dsp/effects/cut.h"
#include "dsp/effects/loops.h"
#include "engine/nodes/loop_plan.h"

enum {
    DAMPING = TR_LOOP_PARAM_COUNT,
    DAMPING_RATIOS,
    HIGH_CUT,
};

static const tr_param COMB_PARAMS[] = {
    TR_LOOP_PARAMS(30.0, 45.0),
    [DAMPING] = TR_DAMPING_PARAM(TR_OPEN_HZ),
    [DAMPING_RATIOS] = TR_LIST_PARAM("damping_ratios", NONE, 0.1, 10.0,
                                     "each comb's corner, as a multiple of damping_hz"),
    [HIGH_CUT] = TR_HIGH_CUT_PARAM,
};

static const tr_param ALLPASS_PARAMS[] = {TR_LOOP_PARAMS(1.7, 5.0)};

/* A very short loop at a very long RT would otherwise round to a gain of 1. */
static const double MOST_GAIN = 0.9999;
static const double GROUP_DELAY_MARGIN = 1.5;

typedef struct {
    tr_arena arena;
    tr_loop_plan plan;
    tr_loops *sides[TR_SIDES];
    double own_rt_s; /* of a comb bank, like the cut */
    tr_cut high_cut;
} loop_node;

/* One gain serves all the delays that are drawn. */
static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    if (values[TR_LOOP_DELAYS].count == 0 && values[TR_LOOP_GAINS].count == 1) {
        return TR_OK;
    }
    return tr_check_one_each(COMB_PARAMS, values, TR_LOOP_GAINS, tr_loop_plan_count(values),
                             culprit, error);
}

static double gain_for_rt(const tr_loop_plan *plan, size_t side, size_t index, double rt_s)
{
    return fmin(tr_decay_gain(tr_loop_plan_delay_s(plan, side, index), rt_s), MOST_GAIN);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    loop_node *const self = *node = tr_arena_new(sizeof *self, false);

    if (!self) {
        return tr_fail_memory(error);
    }
    tr_loop_plan_make(spec, &self->plan);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        self->sides[side] =
            tr_loops_new(self->plan.lengths[side], self->plan.count, spec->rate_hz, &self->arena);
    }
    return self->sides[0] && self->sides[1] ? TR_OK : tr_fail_memory(error);
}

static bool clear(void *node)
{
    loop_node *const self = node;

    tr_loops_clear(self->sides[0]);
    tr_loops_clear(self->sides[1]);
    tr_cut_clear(&self->high_cut);
    return true;
}

/* What is left of the energy of the given combs after `time_s`: the Schroeder curve. */
static double energy_after(const tr_loop_plan *plan, const double *powers, double time_s)
{
    double energy = 0.0;

    for (size_t k = 0; k < plan->count; ++k) {
        const double trips = time_s / tr_loop_plan_delay_s(plan, 0, k);

        energy += pow(powers[k], trips) / (1.0 - powers[k]);
    }
    return energy;
}

static double time_to_fall(const tr_loop_plan *plan, const double *powers, double fall_db)
{
    const double energy = energy_after(plan, powers, 0.0) * tr_db_to_power(-fall_db);
    const double precision = 1.0001;
    double early_s = 1e-6;
    double late_s = 1e5;

    while (late_s > early_s * precision) {
        const double middle_s = sqrt(early_s * late_s);

        if (energy_after(plan, powers, middle_s) > energy) {
            early_s = middle_s;
        } else {
            late_s = middle_s;
        }
    }
    return late_s;
}

/* The T30 that the given gains make, damping aside. NAN when every gain is 0. */
static double own_rt_s(const tr_loop_plan *plan)
{
    double powers[TR_MAX_LIST];
    bool rings = false;

    for (size_t k = 0; k < plan->count; ++k) {
        powers[k] = tr_square(plan->gains[k]);
        rings = rings || powers[k] > 0.0;
    }
    if (!rings) {
        return plan->has_gains ? (double)NAN : TR_USUAL_RT_S;
    }
    return 2.0 * (time_to_fall(plan, powers, 35.0) - time_to_fall(plan, powers, 5.0));
}

/* The given gain, changed so that its loop rings `stretch` times as long. */
static double stretched_gain(const tr_loop_plan *plan, size_t side, size_t index, double stretch)
{
    const double longer = (double)plan->lengths[side][index] / (double)plan->lengths[0][index];
    const double gain = plan->gains[index];

    return copysign(fmin(pow(fabs(gain), longer / stretch), MOST_GAIN), gain);
}

static tr_loss comb_loss(const loop_node *bank, const tr_node_spec *spec, size_t side, size_t index)
{
    const tr_loop_plan *const plan = &bank->plan;
    const tr_value *const ratios = &spec->values[DAMPING_RATIOS];
    const double damping_hz = spec->values[DAMPING].number;
    const double corner_hz = damping_hz * (index < ratios->count ? ratios->list[index] : 1.0);
    const double pole = damping_hz >= TR_OPEN_HZ ? 0.0 : tr_damping_pole(corner_hz, spec->rate_hz);
    const double rt_s = tr_rt_or(spec->decay, bank->own_rt_s);

    if (plan->has_gains && (isnan(spec->decay.rt_s) || isnan(bank->own_rt_s))) {
        return (tr_loss){stretched_gain(plan, side, index, 1.0), pole};
    }

    const double gain = plan->has_gains ? stretched_gain(plan, side, index, rt_s / bank->own_rt_s)
                                        : gain_for_rt(plan, side, index, rt_s);
    const tr_loss loss = tr_damped_loss(fabs(gain), pole, spec->rate_hz);

    return (tr_loss){copysign(loss.gain, gain), loss.pole};
}

static tr_status check_combs(const tr_value *values, size_t *culprit, tr_error *error)
{
    TR_TRY(check(values, culprit, error));
    return tr_check_one_each(COMB_PARAMS, values, DAMPING_RATIOS, tr_loop_plan_count(values),
                             culprit, error);
}

static void describe_combs(const tr_node_spec *spec, tr_node_traits *traits)
{
    loop_node bank;

    tr_loop_plan_make(spec, &bank.plan);
    bank.own_rt_s = own_rt_s(&bank.plan);
    if (!isnan(bank.own_rt_s)) {
        tr_traits_follow_rt(traits, bank.own_rt_s, TR_MIN_RT_S);
    }
    for (size_t k = 0; k < bank.plan.count; ++k) {
        const double delay_s = tr_loop_plan_delay_s(&bank.plan, 1, k);
        const tr_loss loss = comb_loss(&bank, spec, 1, k);

        traits->delay_s = fmax(traits->delay_s, delay_s);
        traits->ring_s = fmax(traits->ring_s, tr_loss_ring_s(loss, delay_s, spec->rate_hz));
        traits->memory_s += delay_s;
        traits->frame_ns += tr_loop_frame_ns(bank.plan.lengths[0][k], loss.pole != 0.0);
    }
    traits->ring_s += tr_cut_ring_s(TR_HIGH_CUT, spec->values[HIGH_CUT].number, spec->rate_hz);
}

static tr_status create_combs(const tr_node_spec *spec, void **node, tr_error *error)
{
    TR_TRY(create(spec, node, error));

    loop_node *const bank = *node;

    bank->own_rt_s = own_rt_s(&bank->plan);
    bank->high_cut = tr_cut_at(TR_HIGH_CUT, false, spec->values[HIGH_CUT].number, spec->rate_hz);
    return TR_OK;
}

static void tune_combs(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    loop_node *const bank = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t k = 0; k < bank->plan.count; ++k) {
            tr_loops_set(bank->sides[side], k, comb_loss(bank, spec, side, k), at_once);
        }
    }
    tr_cut_set(&bank->high_cut, spec->values[HIGH_CUT].number, at_once);
    tr_loops_comb_power(bank->sides[0], spec->rate_hz, gain->stored);
    tr_cut_power(&bank->high_cut, gain->output);
}

static void run_combs(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                      size_t frames)
{
    loop_node *const bank = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_loops_run_combs(bank->sides[side], in[side], out[side], frames);
    }
    tr_cut_run(&bank->high_cut, out, frames);
}

const tr_node_type tr_comb_bank_node = {
    .name = "comb-bank",
    .summary = "feedback combs in parallel",
    .params = COMB_PARAMS,
    .param_count = TR_COUNT(COMB_PARAMS),
    .check = check_combs,
    .has_loops = true,
    .describe = describe_combs,
    .create = create_combs,
    .destroy = tr_arena_release,
    .tune = tune_combs,
    .clear = clear,
    .run = run_combs,
};

static double allpass_gain(const tr_loop_plan *plan, size_t side, size_t index,
                           tr_decay_times decay)
{
    return plan->has_gains ? plan->gains[index]
                           : gain_for_rt(plan, side, index, tr_rt_or(decay, TR_USUAL_RT_S));
}

static void describe_allpasses(const tr_node_spec *spec, tr_node_traits *traits)
{
    tr_loop_plan plan;
    double longest_ring_s = 0.0;

    tr_loop_plan_make(spec, &plan);
    if (!plan.has_gains) {
        tr_traits_follow_rt(traits, TR_USUAL_RT_S, TR_MIN_RT_S);
    }
    for (size_t k = 0; k < plan.count; ++k) {
        const double delay_s = tr_loop_plan_delay_s(&plan, 1, k);
        const double gain = fabs(allpass_gain(&plan, 1, k, spec->decay));

        traits->delay_s += delay_s;
        traits->memory_s += delay_s;
        traits->frame_ns += tr_loop_frame_ns(plan.lengths[0][k], false);

        /* Each stage holds some frequencies back by its peak group delay. */
        traits->ring_s += delay_s * 2.0 * gain / (1.0 - gain);
        longest_ring_s = fmax(longest_ring_s, tr_decay_time_s(delay_s, gain));
    }
    traits->ring_s = GROUP_DELAY_MARGIN * traits->ring_s + longest_ring_s;
}

static void tune_allpasses(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    loop_node *const chain = node;

    (void)gain;
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t k = 0; k < chain->plan.count; ++k) {
            const tr_loss loss = {.gain = allpass_gain(&chain->plan, side, k, spec->decay)};

            tr_loops_set(chain->sides[side], k, loss, at_once);
        }
    }
}

static void run_allpasses(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                          size_t frames)
{
    loop_node *const chain = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(out[side], in[side], frames * sizeof(float));
        tr_loops_run_allpasses(chain->sides[side], out[side], frames);
    }
}

const tr_node_type tr_allpass_chain_node = {
    .name = "allpass-chain",
    .summary = "all-passes in series",
    .params = ALLPASS_PARAMS,
    .param_count = TR_COUNT(ALLPASS_PARAMS),
    .check = check,
    .has_loops = true,
    .describe = describe_allpasses,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune_allpasses,
    .clear = clear,
    .run = run_allpasses,
};
