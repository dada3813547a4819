#include "engine/graph.h"

#include "base/cpu.h"
#include "dsp/effects/cut.h"
#include "dsp/gain.h"
#include "engine/outline.h"
#include "files/audio/whole_file.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FRAMES = 4096,
    MS = TEST_RATE_HZ / 1000,
};

/* `late` reads a node that stands after it. */
static const char BRANCHES[] =
    "raw = on\n[late]\ntype = taps\nfrom = early\ndelays_ms = 10\ngains = 0.5\n"
    "[early]\ntype = taps\nfrom = input\ndelays_ms = 1\ngain_db = -20\n"
    "[sum]\ntype = taps\nfrom = input early late\ndelays_ms = 2\n";

static tr_graph *new_graph(tr_patch *patch)
{
    tr_controls *const controls = tr_controls_new(patch);
    tr_graph *graph = NULL;

    require(controls);
    require_ok(tr_graph_new(&(tr_build){patch, .rate_hz = TEST_RATE_HZ}, controls, &graph, NULL));
    tr_controls_free(controls);
    return graph;
}

static const float *pulse_through(tr_graph *graph, float height)
{
    static float pulse[FRAMES];

    pulse[0] = height;
    tr_graph_follow(graph);
    return tr_graph_run(graph, (const float *const[]){pulse, pulse}, FRAMES)[0];
}

static void nodes_read_the_sum_of_their_sources_in_any_order(void **state)
{
    tr_patch *const patch = patch_from(BRANCHES);
    tr_graph *const graph = new_graph(patch);
    double want[FRAMES] = {[2 * MS] = 1.0, [3 * MS] = 0.1, [13 * MS] = 0.05};

    (void)state;
    assert_at_most(error_db(pulse_through(graph, 1.0F), want, FRAMES), -130);
    assert_between(tr_build_tail_frames(&(tr_build){patch, .rate_hz = TEST_RATE_HZ}, 60, 1),
                   13 * MS, 14 * MS);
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
    assert_at_most(error_db(pulse_through(graph, 1.0F), want, FRAMES), -130);
    tr_graph_free(graph);
    tr_patch_free(patch);
}

static void levelling_changes_nothing_but_one_gain_and_the_rumble(void **state)
{
    static const char network[] =
        "rt = 0.7\n[echo]\ntype = delay\ndelay_ms = 3\nfeedback = 0.8\nblend = 0.5\ngain_db = -7\n"
        "[combs]\ntype = comb-bank\nfrom = input echo\nhigh_cut_hz = 900\nshortest_ms = 5\n"
        "[unused]\ntype = plate\nfrom = echo\nbypass = on\n"
        "[tank]\ntype = fdn\nfrom = echo\ngain_db = 9\n"
        "[sum]\ntype = filter\nfrom = input combs unused tank\nlow_cut_hz = 700\n";
    tr_patch *const patch = patch_from(network);
    tr_graph *const levelled = new_graph(patch);
    double want[FRAMES];

    (void)state;
    set_param(patch, "raw", "on");

    tr_graph *const raw = new_graph(patch);
    tr_cut rumble = tr_cut_at(TR_LOW_CUT, true, 16.0, TEST_RATE_HZ);
    float plain[FRAMES];
    float other_side[FRAMES] = {0};

    memcpy(plain, pulse_through(raw, 1.0F), sizeof plain);
    tr_cut_run(&rumble, (float *const[]){plain, other_side}, FRAMES);
    for (size_t i = 0; i < FRAMES; ++i) {
        want[i] = (double)plain[i] / tr_graph_stated_gain(levelled);
    }
    assert_at_most(error_db(pulse_through(levelled, 1.0F), want, FRAMES), -110);
    tr_graph_free(raw);
    tr_graph_free(levelled);
    tr_patch_free(patch);
}

/* One graph is kept awake by an input far below what floats can add to the pulse's response. */
static void a_graph_sleeps_in_silence_and_wakes_as_if_it_had_not(void **state)
{
    static const char *const presets[] = {"ambient-wash", "plate",   "chorus", "moorer",
                                          "spring",       "shimmer", "gated"};
    static float silence[FRAMES];
    static float whisper[FRAMES] = {1e-30F};
    const size_t block = FRAMES - 7;

    (void)state;
    for (size_t i = 0; i < TR_COUNT(presets); ++i) {
        tr_patch *const patch = shipped_patch(presets[i]);
        const uint64_t mode = tr_denormals_flush();

        tr_patch_set_number(patch, (tr_param_id){TR_PRESET, TR_PRESET_RT}, 0.5);

        tr_graph *const sleeper = new_graph(patch);
        tr_graph *const awake = new_graph(patch);

        pulse_through(sleeper, 1.0F);
        pulse_through(awake, 1.0F);
        for (size_t blocks = 0, slept = 0; slept < 9; ++blocks) {
            slept += !tr_graph_run(sleeper, (const float *const[]){silence, silence}, block);

            const float *const tail =
                tr_graph_run(awake, (const float *const[]){whisper, whisper}, block)[0];

            assert_true(slept == 0 || tr_peak(tail, block) < 1e-7F);
            assert_at_most(blocks, 20.0 * TEST_RATE_HZ / FRAMES);
        }
        assert_at_most(
            difference_db(pulse_through(sleeper, 1.0F), pulse_through(awake, 1.0F), FRAMES), -110);
        tr_denormals_restore(mode);
        tr_graph_free(awake);
        tr_graph_free(sleeper);
        tr_patch_free(patch);
    }
}

static void a_graph_does_not_sleep_between_slow_repeats(void **state)
{
    tr_patch *const patch =
        patch_from("raw = on\nmix = 1\n[echo]\ntype = delay\ndelay_ms = 4000\nfeedback = 0.5\n");
    tr_player *const player = new_player(patch, false);
    const size_t repeat = 4UL * TEST_RATE_HZ;

    (void)state;
    skip_frames(player, (const float[]){1.0F}, 1);

    float *const out = play_through(player, NULL, 3 * repeat);

    assert_near(out[3 * repeat - 1], 0.25, 1e-6);
    free(out);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void assert_too_costly(const char *node, size_t count, const char *cause)
{
    char text[4096] = "[preset]\nformat = 1\n";
    tr_patch *patch = NULL;
    tr_error error;

    for (size_t i = 0; i < count; ++i) {
        snprintf(text + strlen(text), sizeof text - strlen(text), "[n%zu]\n%s", i, node);
    }
    require_ok(tr_preset_parse(text, "heavy.ini", &patch, NULL));
    assert_int_equal(tr_edit_finish(patch, NULL, &error), TR_ERR_LIMIT);
    assert_contains(error.message, cause);
    tr_patch_free(patch);
}

static void a_preset_that_cannot_be_played_is_refused_before_it_is_built(void **state)
{
    tr_audio *const room = new_decay(30.0, 40.0, 1);

    (void)state;
    require_ok(tr_audio_write("long.wav", room, &(tr_write_options){0}, NULL));
    assert_too_costly("type = allpass-chain\ncount = 1024\n", TR_MAX_NODES, "% of a 2 GHz core");
    assert_too_costly("type = convolver\nfile = long.wav\n", TR_MAX_NODES, "MiB of memory");
    tr_audio_free(room);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_read_the_sum_of_their_sources_in_any_order),
        cmocka_unit_test(a_bypassed_node_passes_its_input),
        cmocka_unit_test(levelling_changes_nothing_but_one_gain_and_the_rumble),
        cmocka_unit_test(a_graph_sleeps_in_silence_and_wakes_as_if_it_had_not),
        cmocka_unit_test(a_graph_does_not_sleep_between_slow_repeats),
        scratch_test(a_preset_that_cannot_be_played_is_refused_before_it_is_built),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
