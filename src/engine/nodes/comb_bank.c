#include "dsp/effects/cut.h"
#include "engine/nodes/loop_plan.h"
#include "engine/nodes/nodes.h"

#include <stdlib.h>

enum {
    DAMPING = TR_LOOP_PARAM_COUNT,
    DAMPING_RATIOS,
    HIGH_CUT,
};

static const tr_param PARAMS[] = {
    TR_LOOP_PARAMS(30.0, 45.0),
    [DAMPING] = TR_DAMPING_PARAM(TR_OPEN_HZ),
    [DAMPING_RATIOS] = TR_LIST_PARAM("damping_ratios", NONE, 0.1, 10.0,
                                     "each comb's corner, as a multiple of damping_hz"),
    [HIGH_CUT] = TR_HIGH_CUT_PARAM,
};

/* All that the losses follow from. */
typedef struct {
    tr_loop_plan plan;
    double damping_ratios[TR_MAX_LIST];
    double damping_hz;
    double own_rt_s; /* NAN when every gain is 0 */
    tr_decay_times decay;
} design;

typedef struct {
    design design;
    tr_loops *combs[TR_SIDES];
    tr_cut high_cut;
} comb_bank;

static double pole_of(const design *bank, size_t index)
{
    if (bank->damping_hz >= TR_OPEN_HZ) {
        return 0.0;
    }
    return tr_damping_pole(bank->damping_hz * bank->damping_ratios[index], bank->plan.rate_hz);
}

/* What is left of the energy of the given combs after `time_s`: the Schroeder curve. */
static double energy_after(const design *bank, const double *powers, double time_s)
{
    double energy = 0.0;

    for (size_t k = 0; k < bank->plan.count; ++k) {
        const double trips = time_s / tr_loop_plan_delay_s(&bank->plan, 0, k);

        energy += pow(powers[k], trips) / (1.0 - powers[k]);
    }
    return energy;
}

static double time_to_fall(const design *bank, const double *powers, double fall_db)
{
    const double energy = energy_after(bank, powers, 0.0) * tr_db_to_power(-fall_db);
    const double precision = 1.0001;
    double early_s = 1e-6;
    double late_s = 1e5;

    while (late_s > early_s * precision) {
        const double middle_s = sqrt(early_s * late_s);

        if (energy_after(bank, powers, middle_s) > energy) {
            early_s = middle_s;
        } else {
            late_s = middle_s;
        }
    }
    return late_s;
}

/* The T30 that the given gains make, damping aside. */
static double rt_of_gains(const design *bank)
{
    double powers[TR_MAX_LIST];
    bool rings = false;

    for (size_t k = 0; k < bank->plan.count; ++k) {
        powers[k] = tr_square(bank->plan.gains[k]);
        rings = rings || powers[k] > 0.0;
    }
    if (!rings) {
        return (double)NAN;
    }
    return 2.0 * (time_to_fall(bank, powers, 35.0) - time_to_fall(bank, powers, 5.0));
}

static void make_design(const tr_node_spec *spec, design *bank)
{
    const tr_value *const ratios = &spec->values[DAMPING_RATIOS];

    tr_loop_plan_make(spec, &bank->plan);
    for (size_t k = 0; k < bank->plan.count; ++k) {
        bank->damping_ratios[k] = k < ratios->count ? ratios->list[k] : 1.0;
    }
    bank->damping_hz = spec->values[DAMPING].number;
    bank->own_rt_s = bank->plan.has_gains ? rt_of_gains(bank) : TR_USUAL_RT_S;
    bank->decay = spec->decay;
}

static tr_loss loss_of(const design *bank, size_t side, size_t index)
{
    const tr_loop_plan *const plan = &bank->plan;
    const double pole = pole_of(bank, index);
    const double rt_s = tr_rt_or(bank->decay, bank->own_rt_s);

    if (plan->has_gains && (isnan(bank->decay.rt_s) || isnan(bank->own_rt_s))) {
        return (tr_loss){tr_loop_plan_given_gain(plan, side, index, 1.0), pole};
    }

    const double gain = plan->has_gains
                            ? tr_loop_plan_given_gain(plan, side, index, rt_s / bank->own_rt_s)
                            : tr_loop_plan_rt_gain(plan, side, index, rt_s);
    const tr_loss loss = tr_damped_loss(fabs(gain), pole, plan->rate_hz);

    return (tr_loss){copysign(loss.gain, gain), loss.pole};
}

static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    TR_TRY(tr_loop_plan_check(PARAMS, values, culprit, error));
    return tr_check_one_each(PARAMS, values, DAMPING_RATIOS, tr_loop_plan_count(values), culprit,
                             error);
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    design bank;

    make_design(spec, &bank);
    if (!isnan(bank.own_rt_s)) {
        tr_traits_follow_rt(traits, bank.own_rt_s, TR_MIN_RT_S);
    }
    for (size_t k = 0; k < bank.plan.count; ++k) {
        const double delay_s = tr_loop_plan_delay_s(&bank.plan, 1, k);
        const tr_loss loss = loss_of(&bank, 1, k);

        traits->delay_s = fmax(traits->delay_s, delay_s);
        traits->ring_s = fmax(traits->ring_s, tr_loss_ring_s(loss, delay_s, spec->rate_hz));
        traits->memory_s += delay_s;
        traits->frame_ns += tr_loop_frame_ns(bank.plan.lengths[0][k], loss.pole != 0.0);
    }
    traits->ring_s += tr_cut_ring_s(TR_HIGH_CUT, spec->values[HIGH_CUT].number, spec->rate_hz);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once)
{
    comb_bank *const bank = node;

    bank->design.damping_hz = spec->values[DAMPING].number;
    bank->design.decay = spec->decay;
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t k = 0; k < bank->design.plan.count; ++k) {
            tr_loops_set(bank->combs[side], k, loss_of(&bank->design, side, k), at_once);
        }
    }
    tr_cut_set(&bank->high_cut, spec->values[HIGH_CUT].number, at_once);
}

static void destroy(void *node)
{
    comb_bank *const bank = node;

    tr_loops_free(bank->combs[0]);
    tr_loops_free(bank->combs[1]);
    free(bank);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    comb_bank *const bank = tr_resident_new(sizeof *bank);

    if (!bank) {
        return tr_fail_memory(error);
    }
    make_design(spec, &bank->design);
    if (!tr_loop_plan_build(&bank->design.plan, bank->combs)) {
        destroy(bank);
        return tr_fail_memory(error);
    }
    bank->high_cut = tr_cut_at(TR_HIGH_CUT, false, spec->values[HIGH_CUT].number, spec->rate_hz);
    tune(bank, spec, true);
    *node = bank;
    return TR_OK;
}

static void state_gain(const void *node, const tr_node_spec *spec, tr_node_gain *gain)
{
    const comb_bank *const bank = node;

    tr_loops_comb_power(bank->combs[0], spec->rate_hz, gain->stored);
    tr_cut_power(&bank->high_cut, gain->output);
}

static bool clear(void *node)
{
    comb_bank *const bank = node;

    tr_loops_clear(bank->combs[0]);
    tr_loops_clear(bank->combs[1]);
    tr_cut_clear(&bank->high_cut);
    return true;
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    comb_bank *const bank = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_loops_run_combs(bank->combs[side], in[side], out[side], frames);
    }
    tr_cut_run(&bank->high_cut, out, frames);
}

const tr_node_type tr_comb_bank_node = {
    .name = "comb-bank",
    .summary = "feedback combs in parallel",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .check = check,
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .tune = tune,
    .state_gain = state_gain,
    .clear = clear,
    .run = run,
};
