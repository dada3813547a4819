#include "engine/nodes/loop_plan.h"

#include "base/random.h"

size_t tr_loop_plan_count(const tr_value *values)
{
    const size_t listed = values[TR_LOOP_DELAYS].count;

    return listed > 0 ? listed : (size_t)values[TR_LOOP_COUNT].number;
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
            const size_t length =
                tr_max_size(tr_ms_frames(delay_ms * stretch[side], spec->rate_hz), 1);

            plan->lengths[side][k] = values[TR_LOOP_PRIME].number != 0.0
                                         ? nearest_free_prime(length, plan->lengths[side], k)
                                         : length;
        }
        plan->gains[k] = plan->has_gains ? gains->list[k % gains->count] : 0.0;
    }
}

double tr_loop_plan_delay_s(const tr_loop_plan *plan, size_t side, size_t index)
{
    return (double)plan->lengths[side][index] / plan->rate_hz;
}
