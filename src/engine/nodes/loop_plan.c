#include "engine/nodes/loop_plan.h"

#include "base/maths.h"
#include "base/random.h"

/* A very short loop at a very long RT would otherwise round to a gain of 1. */
static const double MOST_GAIN = 0.9999;

size_t tr_loop_plan_count(const tr_value *values)
{
    const size_t listed = values[TR_LOOP_DELAYS].count;

    return listed > 0 ? listed : (size_t)values[TR_LOOP_COUNT].number;
}

tr_status tr_loop_plan_check(const tr_param *params, const tr_value *values, size_t *culprit,
                             tr_error *error)
{
    const bool drawn = values[TR_LOOP_DELAYS].count == 0;

    if (drawn && values[TR_LOOP_GAINS].count == 1) {
        return TR_OK;
    }
    return tr_check_one_each(params, values, TR_LOOP_GAINS, tr_loop_plan_count(values), culprit,
                             error);
}

static bool is_free_prime(size_t number, const size_t *taken, size_t count)
{
    for (size_t k = 0; k < count; ++k) {
        if (taken[k] == number) {
            return false;
        }
    }
    for (size_t factor = 2; factor * factor <= number; factor += 1 + factor % 2) {
        if (number % factor == 0) {
            return false;
        }
    }
    return number > 1;
}

static size_t nearest_free_prime(size_t length, const size_t *taken, size_t count)
{
    for (size_t away = 0;; ++away) {
        if (is_free_prime(length + away, taken, count)) {
            return length + away;
        }
        if (away < length && is_free_prime(length - away, taken, count)) {
            return length - away;
        }
    }
}

static void move_to_primes(size_t *lengths, size_t count)
{
    for (size_t k = 0; k < count; ++k) {
        lengths[k] = nearest_free_prime(lengths[k], lengths, k);
    }
}

/* One from each of `count` equal parts of the range, so that drawn delays leave no gap. */
static double draw_ms(const tr_value *values, size_t index, size_t count, tr_random *random)
{
    const double shortest_ms = values[TR_LOOP_SHORTEST].number;
    const double place = ((double)index + tr_random_between(random, 0.0, 1.0)) / (double)count;

    return shortest_ms + place * (values[TR_LOOP_LONGEST].number - shortest_ms);
}

void tr_loop_plan_make(const tr_node_spec *spec, tr_loop_plan *plan)
{
    const tr_value *const values = spec->values;
    const tr_value *const delays = &values[TR_LOOP_DELAYS];
    const tr_value *const gains = &values[TR_LOOP_GAINS];
    const double stretch[TR_SIDES] = {1.0, 1.0 + values[TR_LOOP_DETUNE].number};
    tr_random random = tr_random_seeded((uint64_t)values[TR_LOOP_SEED].number);

    plan->rate_hz = spec->rate_hz;
    plan->count = tr_loop_plan_count(values);
    plan->has_gains = gains->count > 0;
    for (size_t k = 0; k < plan->count; ++k) {
        const double delay_ms =
            delays->count > 0 ? delays->list[k] : draw_ms(values, k, plan->count, &random);

        for (size_t side = 0; side < TR_SIDES; ++side) {
            const size_t length = tr_ms_frames(delay_ms * stretch[side], spec->rate_hz);

            plan->lengths[side][k] = tr_max_size(length, 1);
        }
        plan->gains[k] = plan->has_gains ? gains->list[k % gains->count] : 0.0;
    }
    if (values[TR_LOOP_PRIME].number != 0.0) {
        move_to_primes(plan->lengths[0], plan->count);
        move_to_primes(plan->lengths[1], plan->count);
    }
}

bool tr_loop_plan_build(const tr_loop_plan *plan, tr_loops *sides[TR_SIDES])
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        sides[side] = tr_loops_new(plan->lengths[side], plan->count, plan->rate_hz);
    }
    return sides[0] && sides[1];
}

double tr_loop_plan_delay_s(const tr_loop_plan *plan, size_t side, size_t index)
{
    return (double)plan->lengths[side][index] / plan->rate_hz;
}

double tr_loop_plan_rt_gain(const tr_loop_plan *plan, size_t side, size_t index, double rt_s)
{
    return fmin(tr_decay_gain(tr_loop_plan_delay_s(plan, side, index), rt_s), MOST_GAIN);
}

double tr_loop_plan_given_gain(const tr_loop_plan *plan, size_t side, size_t index, double stretch)
{
    const double longer = (double)plan->lengths[side][index] / (double)plan->lengths[0][index];
    const double gain = plan->gains[index];

    return copysign(fmin(pow(fabs(gain), longer / stretch), MOST_GAIN), gain);
}
