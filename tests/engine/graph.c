#include "engine/graph.h"

#include "engine/outline.h"
#include "support/check.h"
#include "support/patches.h"

enum {
    FRAMES = 4096,
    MS = TEST_RATE_HZ / 1000,
};

/* `late` reads a node that stands after it. */
static const char BRANCHES[] = "[late]\ntype = taps\nfrom = early\ndelays_ms = 10\ngains = 0.5\n"
                               "[early]\ntype = taps\nfrom = input\ndelays_ms = 1\ngain_db = -20\n"
                               "[sum]\ntype = taps\nfrom = input early late\ndelays_ms = 2\n";

static tr_graph *new_graph(const tr_patch *patch)
{
    tr_graph *graph = NULL;

    require_ok(tr_graph_new(patch, &(tr_responses){0}, TEST_RATE_HZ, 0, &graph, NULL));
    return graph;
}

static const float *pulse_through(tr_graph *graph, float height)
{
    static float pulse[FRAMES];

    pulse[0] = height;
    return tr_graph_run(graph, (const float *const[]){pulse, pulse}, FRAMES)[0];
}

static void nodes_read_the_sum_of_their_sources_in_any_order(void **state)
{
    tr_patch *const patch = patch_from(BRANCHES);
    tr_graph *const graph = new_graph(patch);
    double want[FRAMES] = {[2 * MS] = 1.0, [3 * MS] = 0.1, [13 * MS] = 0.05};

    (void)state;
    assert_at_most(error_db(pulse_through(graph, 1.0F), want, FRAMES), -130);
    assert_between(tr_patch_tail(patch, NULL, TEST_RATE_HZ).delay_frames, 13 * MS, 14 * MS);
    tr_graph_free(graph);
    tr_patch_free(patch);
}

static void a_bypassed_node_passes_its_input(void **state)
{
    tr_patch *const patch = patch_from(BRANCHES);
    tr_graph *const graph = new_graph(patch);
    double want[FRAMES] = {[2 * MS] = 2.0, [12 * MS] = 0.5};

    (void)state;
    tr_graph_set(graph, tr_patch_common_param(patch, 1, TR_NODE_BYPASS), 1.0);
    pulse_through(graph, 0.0F);
    assert_at_most(error_db(pulse_through(graph, 1.0F), want, FRAMES), -130);
    tr_graph_free(graph);
    tr_patch_free(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_read_the_sum_of_their_sources_in_any_order),
        cmocka_unit_test(a_bypassed_node_passes_its_input),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
