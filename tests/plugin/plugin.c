/* The plug-in in a host. Every run is in place, and is watched for allocations. */
#include "host.h"

#include "base/maths.h"
#include "base/random.h"
#include "files/audio/whole_file.h"
#include "support/check.h"
#include "support/scratch.h"
#include "support/watched_calls.h"

#include <tailroom/reverb.h>

#include <fftw3.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FRAMES = 160 * HOSTED_BLOCK,
    INSTANCES = 32,
};

static const double ROOM_RATE_HZ = 44100.0;
static const double ROOM_RT_S = 0.25;
static const double IDENTICAL_DB = -1000.0;

/* Gives the absolute path, until the next call. */
static const char *here(const char *name)
{
    static char path[2 * PATH_MAX];
    char folder[PATH_MAX];

    require(getcwd(folder, sizeof folder));
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static void write_room(const char *path)
{
    tr_random random = tr_random_seeded(1);
    tr_audio *room = NULL;

    require_ok(tr_audio_new(ROOM_RATE_HZ, 2, tr_frames(0.3, ROOM_RATE_HZ), &room, NULL));
    for (size_t i = 0; i < 2 * room->frames; ++i) {
        const double fall_db = -30.0 * (double)i / ROOM_RATE_HZ / ROOM_RT_S;

        room->samples[i % 2][i / 2] =
            (float)(tr_random_between(&random, -0.5, 0.5) * tr_db_to_gain(fall_db));
    }
    require_ok(tr_audio_write(path, room, &(tr_write_options){0}, NULL));
    tr_audio_free(room);
}

static hosted_plugin *new_playing(const char *file)
{
    hosted_plugin *const hosted = hosted_new(HOSTED_STEREO);

    hosted_send_file(hosted, file);
    hosted_settle(hosted);
    assert_string_equal(hosted_file(hosted), file);
    return hosted;
}

/* FRAMES of each side, for a pulse on both. The caller frees them. */
static float *new_pulse(float height)
{
    float *const samples = must_allocate((size_t)2 * FRAMES, sizeof(float));

    samples[0] = samples[FRAMES] = height;
    return samples;
}

static float *play(hosted_plugin *hosted, float *samples)
{
    for (size_t at = 0; at < FRAMES; at += HOSTED_BLOCK) {
        hosted_run(hosted, samples + at, samples + FRAMES + at, HOSTED_BLOCK);
        hosted_work(hosted);
    }
    return samples;
}

static float *pulse_through(hosted_plugin *hosted)
{
    hosted_settle(hosted);
    hosted_reactivate(hosted);
    hosted_settle(hosted);
    return play(hosted, new_pulse(1.0F));
}

/* These two free the samples. */
static void assert_same(float *got, float *want, double most_db)
{
    assert_at_most(difference_db(got, want, (size_t)2 * FRAMES), most_db);
    free(got);
    free(want);
}

static double energy_db(float *samples)
{
    double energy = 0.0;

    for (size_t i = 1; i < FRAMES; ++i) {
        energy += (double)(samples[i] * samples[i]);
    }
    free(samples);
    return 10.0 * log10(energy);
}

static float *pulse_through_library(tr_reverb *reverb)
{
    float *const samples = new_pulse(1.0F);

    tr_reverb_run(reverb, samples, samples + FRAMES, samples, samples + FRAMES, FRAMES);
    tr_reverb_free(reverb);
    return samples;
}

static void the_count_sees_the_allocations_of_the_plugin(void **state)
{
    hosted_plugin *const hosted = hosted_new(HOSTED_STEREO);
    float nothing[2];

    (void)state;
    hosted_send_file(hosted, TR_BUNDLE "presets/echo.ini");
    hosted_run(hosted, &nothing[0], &nothing[1], 0);
    watch_calls();
    hosted_work(hosted);
    assert_at_least(calls_seen(), 10);
    hosted_free(hosted);
}

static void it_starts_as_the_hall_and_its_presets_sound_as_in_the_library(void **state)
{
    static const char *const presets[] = {"hall",   "vocal-plate", "hybrid",       "ping-pong",
                                          "spring", "shimmer",     "ducked-plate", "gated"};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(presets); ++i) {
        hosted_plugin *const hosted = hosted_new(i % 2 ? HOSTED_MONO : HOSTED_STEREO);
        tr_reverb *reverb = NULL;

        if (i > 0) {
            *hosted_port(hosted, "rt") = *hosted_port(hosted, "predelay") = 9.0F;
            hosted_settle(hosted);
            hosted_load_preset(hosted, presets[i]);
        }
        require_ok(tr_reverb_from_preset(presets[i], HOSTED_RATE_HZ, HOSTED_BLOCK, &reverb, NULL));
        assert_same(pulse_through(hosted), pulse_through_library(reverb), -100);
        hosted_send_file(hosted, NULL);
        hosted_settle(hosted);
        assert_contains(hosted_file(hosted), presets[i]);
        assert_string_equal(hosted_log(hosted), "");
        hosted_free(hosted);
    }
}

static void a_room_is_reshaped_in_the_worker_and_its_times_are_reported(void **state)
{
    tr_reverb *reverb = NULL;

    (void)state;
    write_room("room.wav");

    hosted_plugin *const hosted = new_playing(here("room.wav"));

    assert_near(*hosted_port(hosted, "rt_reached"), ROOM_RT_S, 0.02);
    *hosted_port(hosted, "rt") = 0.5F;
    hosted_settle(hosted);
    assert_near(*hosted_port(hosted, "rt_reached"), 0.5, 0.02);
    assert_near(*hosted_port(hosted, "edt_reached"), 0.5, 0.1);

    *hosted_port(hosted, "predelay") = 10.0F;
    *hosted_port(hosted, "treble_decay") = 0.5F;
    require_ok(tr_reverb_from_response("room.wav", HOSTED_RATE_HZ, HOSTED_BLOCK, &reverb, NULL));
    require_ok(tr_reverb_set(reverb, "rt", "0.5", NULL));
    require_ok(tr_reverb_set(reverb, "ir.predelay_ms", "10", NULL));
    require_ok(tr_reverb_set(reverb, "ir.treble_decay", "0.5", NULL));
    assert_same(pulse_through(hosted), pulse_through_library(reverb), -100);
    assert_between(*hosted_port(hosted, "rt_reached"), 0.25, 0.45);

    float *const before = pulse_through(hosted);

    write_text("notes.txt", "not a sound");
    hosted_send_file(hosted, here("notes.txt"));
    assert_same(pulse_through(hosted), before, IDENTICAL_DB);
    assert_contains(hosted_log(hosted), "notes.txt");
    assert_string_equal(hosted_file(hosted), here("room.wav"));
    hosted_free(hosted);
}

static void delays_follow_the_tempo_of_the_host_across_a_load(void **state)
{
    hosted_plugin *const hosted = hosted_new(HOSTED_STEREO);

    (void)state;
    write_text("beat.ini", "[preset]\nformat = 1\n[echo]\ntype = delay\nbeats = 0.75\n");
    hosted_send_tempo(hosted, 144.0F);
    hosted_send_file(hosted, here("beat.ini"));

    float *const samples = pulse_through(hosted);

    assert_at_least(samples[HOSTED_RATE_HZ * 45 / 144], 0.4);
    assert_near(*hosted_port(hosted, "rt_reached"), 0, 0);
    free(samples);
    hosted_free(hosted);
}

static void a_control_that_the_sound_has_no_use_for_is_logged_once(void **state)
{
    hosted_plugin *const hosted = new_playing(TR_BUNDLE "presets/plate.ini");

    (void)state;
    *hosted_port(hosted, "rt") = *hosted_port(hosted, "freeze") = 1.0F;
    for (int i = 2; i < 4; ++i) {
        *hosted_port(hosted, "edt") = *hosted_port(hosted, "bass_decay") = (float)i;
        hosted_settle(hosted);
    }
    assert_string_equal(hosted_log(hosted), "tailroom: edt does nothing in this sound\n"
                                            "tailroom: bass_decay does nothing in this sound\n");
    hosted_free(hosted);
}

static void disabling_leaves_trails_and_freezing_holds_them(void **state)
{
    hosted_plugin *const pair[] = {hosted_new(HOSTED_STEREO), hosted_new(HOSTED_STEREO)};

    (void)state;
    free(pulse_through(pair[0]));
    free(pulse_through(pair[1]));
    *hosted_port(pair[1], "enabled") = 0.0F;
    assert_same(play(pair[1], new_pulse(0.0F)), play(pair[0], new_pulse(0.0F)), -100);

    float *const passed = play(pair[1], new_pulse(1.0F));

    passed[0] -= 1.0F;
    passed[FRAMES] -= 1.0F;
    assert_same(passed, play(pair[0], new_pulse(0.0F)), -60);

    *hosted_port(pair[0], "freeze") = 1.0F;
    free(play(pair[0], new_pulse(0.0F)));

    const double held_db = energy_db(play(pair[0], new_pulse(0.0F)));

    assert_near(energy_db(play(pair[0], new_pulse(0.0F))), held_db, 1.0);

    /* The hall falls by about 12 dB in each of these. */
    *hosted_port(pair[0], "enabled") = 0.0F;
    free(play(pair[0], new_pulse(0.0F)));
    assert_at_most(energy_db(play(pair[0], new_pulse(0.0F))), held_db - 6.0);
    hosted_free(pair[0]);
    hosted_free(pair[1]);
}

static void assert_plays(hosted_plugin *hosted, const char *preset)
{
    tr_reverb *reverb = NULL;

    require_ok(tr_reverb_from_preset(preset, HOSTED_RATE_HZ, HOSTED_BLOCK, &reverb, NULL));
    tr_reverb_turn(reverb, TR_REVERB_MIX, (double)*hosted_port(hosted, "mix"));
    assert_same(pulse_through(hosted), pulse_through_library(reverb), -100);
    assert_contains(hosted_file(hosted), preset);
}

static void the_later_of_the_sound_port_and_a_file_plays_also_in_a_reopened_project(void **state)
{
    static const float plate = 23.0F;
    static const float slapback = 32.0F;
    hosted_plugin *const saved = hosted_new(HOSTED_MONO);

    (void)state;
    write_text("own.ini", "[preset]\nformat = 1\n[echo]\ntype = delay\ndelay_ms = 7\n");
    hosted_settle(saved);
    *hosted_port(saved, "sound") = slapback;
    assert_plays(saved, "slapback");
    hosted_save(saved, here("by port"));
    *hosted_port(saved, "sound") = 0.0F;
    assert_plays(saved, "hall");

    hosted_load_preset(saved, "plate");
    assert_near(*hosted_port(saved, "sound"), plate, 0);
    hosted_send_file(saved, here("own.ini"));
    assert_plays(saved, here("own.ini"));
    hosted_save(saved, here("by file"));
    *hosted_port(saved, "sound") = slapback;
    assert_plays(saved, "slapback");
    *hosted_port(saved, "sound") = plate;
    assert_plays(saved, "plate");

    for (int reused = 0; reused < 2; ++reused) {
        hosted_plugin *const opened = reused ? saved : hosted_new(HOSTED_MONO);

        hosted_restore(opened, here("by port"), true);
        hosted_allow_work(opened);
        assert_plays(opened, "slapback");
        hosted_restore(opened, here("by file"), true);
        assert_plays(opened, "own.ini");
        hosted_free(opened);
    }
}

static void the_ports_hold_from_the_first_sample_although_the_worker_is_slow(void **state)
{
    (void)state;
    for (int by_state = 0; by_state < 2; ++by_state) {
        hosted_plugin *const hosted = hosted_new(HOSTED_STEREO);
        float *const samples = new_pulse(1.0F);

        if (by_state) {
            hosted_load_preset(hosted, "simulated-room");
        }
        *hosted_port(hosted, "sound") = 31.0F;
        *hosted_port(hosted, "rt") = 0.5F;
        hosted_allow_work(hosted);
        hosted_run(hosted, samples, samples + FRAMES, FRAMES);
        assert_near(*hosted_port(hosted, "rt_reached"), 0.5, 0.03);
        assert_same(samples, pulse_through(hosted), -100);
        assert_contains(hosted_file(hosted), "simulated-room");
        hosted_free(hosted);
    }
}

static void a_state_from_before_the_sound_port_plays_whatever_that_port_holds(void **state)
{
    hosted_plugin *const hosted = hosted_new(HOSTED_STEREO);

    (void)state;
    require(mkdir("old", S_IRWXU) == 0);
    write_text("old/state.ttl",
               "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
               "@prefix pset: <http://lv2plug.in/ns/ext/presets#> .\n"
               "<> a pset:Preset ; lv2:appliesTo <" HOSTED_STEREO "> ;\n"
               "lv2:port [ lv2:symbol \"rt\" ; pset:value 0.05 ] ;\n"
               "<http://lv2plug.in/ns/ext/state#state> [ <" HOSTED_STEREO "#file> <own.ini> ] .\n");
    write_text("old/own.ini", "[preset]\nformat = 1\nrt = 1\n[room]\ntype = fdn\n");
    for (int runs_between = 0; runs_between < 2; ++runs_between) {
        hosted_load_preset(hosted, runs_between ? "slapback" : "plate");
        if (runs_between) {
            hosted_settle(hosted);
        }
        hosted_restore(hosted, here("old"), true);
        assert_plays(hosted, here("old/own.ini"));
    }
    hosted_free(hosted);
}

/* Puts the file itself in place of the project's link to it. */
static void archive(const char *file, const char *link)
{
    require(rename(file, link) == 0);
}

static void a_project_opens_after_it_is_archived_and_moved(void **state)
{
    (void)state;
    require(mkdir("my rooms", S_IRWXU) == 0);
    write_room("my rooms/Säle #1.wav");
    write_text("my rooms/shaped.ini", "[preset]\nformat = 1\nname = \"\"\"a\\\"\"\"\"\"\nrt = 0.4\n"
                                      "[ir]\ntype = convolver\nfile = Säle #1.wav\n");

    hosted_plugin *const saved = new_playing(here("my rooms/shaped.ini"));
    hosted_plugin *const opened = hosted_new(HOSTED_STEREO);

    *hosted_port(saved, "level") = -4.0F;
    hosted_settle(saved);
    hosted_save(saved, here("song"));
    archive("my rooms/Säle #1.wav", "song/Säle #1.wav");
    require(remove("my rooms/shaped.ini") == 0 && rename("song", "elsewhere") == 0);
    hosted_restore(opened, here("elsewhere"), true);
    assert_same(pulse_through(opened), pulse_through(saved), IDENTICAL_DB);
    assert_near(*hosted_port(opened, "rt_reached"), 0.4, 0.02);
    assert_string_equal(hosted_log(opened), "");
    hosted_free(saved);
    hosted_free(opened);
}

static void a_missing_file_leaves_the_dry_sound_and_stays_in_the_project(void **state)
{
    (void)state;
    write_room("room.wav");

    hosted_plugin *const saved = new_playing(here("room.wav"));
    hosted_plugin *const opened = hosted_new(HOSTED_STEREO);

    hosted_save(saved, here("first"));
    require(rename("room.wav", "away.wav") == 0);
    hosted_restore(opened, here("first"), true);
    assert_same(pulse_through(opened), new_pulse(1.0F), IDENTICAL_DB);
    assert_contains(hosted_log(opened), "room.wav");
    assert_contains(hosted_file(opened), "room.wav");

    hosted_save(opened, here("second"));
    require(remove("first/room.wav") == 0 && rename("away.wav", "room.wav") == 0);
    hosted_restore(opened, here("second"), true);
    assert_same(pulse_through(opened), pulse_through(saved), IDENTICAL_DB);
    hosted_free(saved);
    hosted_free(opened);
}

static void automate(hosted_plugin *hosted, tr_random *random)
{
    static const struct {
        const char *symbol;
        double least;
        double most;
    } ports[] = {
        {"rt", 0.0, 0.6},
        {"edt", 0.0, 0.4},
        {"mix", 0.1, 0.9},
        {"level", -9.0, 3.0},
        {"predelay", -1.0, 20.0},
        {"bass_decay", 0.7, 1.4},
        {"freeze", -3.0, 1.0},
        {"enabled", -1.0, 5.0},
        {"treble_decay", 0.7, 1.4},
        {"low_cut", 0.0, 400.0},
        {"high_cut", 2000.0, 30000.0},
    };

    for (size_t i = 0; i < TR_COUNT(ports); ++i) {
        *hosted_port(hosted, ports[i].symbol) =
            (float)tr_random_between(random, ports[i].least, ports[i].most);
    }
    hosted_send_tempo(hosted, (float)tr_random_between(random, 200.0, 400.0));
}

/* Noise in blocks of any length, with every control moving. */
static float *play_automated(hosted_plugin *hosted, uint64_t seed)
{
    float *const samples = new_noise((size_t)2 * FRAMES, 0.1, seed);
    tr_random random = tr_random_seeded(seed);

    for (size_t at = 0, frames = 1; at < FRAMES; at += frames) {
        automate(hosted, &random);
        frames = tr_random_bits(&random) % 4 ? tr_random_bits(&random) % 5000 : at % 2;
        frames = tr_min_size(frames, FRAMES - at);
        hosted_run(hosted, samples + at, samples + FRAMES + at, frames);
    }
    return samples;
}

static float *bounce(hosted_plugin *hosted)
{
    *hosted_port(hosted, "freewheel") = 1.0F;
    hosted_reactivate(hosted);
    return play_automated(hosted, 1);
}

static void a_bounce_is_the_same_whatever_was_played_before(void **state)
{
    const char *const files[] = {here("room.wav"),
                                 TR_BUNDLE "presets/ambient-wash.ini",
                                 TR_BUNDLE "presets/plate.ini",
                                 TR_BUNDLE "presets/tape-echo.ini",
                                 TR_BUNDLE "presets/moorer.ini",
                                 TR_BUNDLE "presets/spring.ini",
                                 TR_BUNDLE "presets/shimmer.ini",
                                 TR_BUNDLE "presets/gated.ini",
                                 TR_BUNDLE "presets/swell.ini",
                                 TR_BUNDLE "presets/ducked-plate.ini"};

    (void)state;
    write_room("room.wav");
    for (size_t i = 0; i < TR_COUNT(files); ++i) {
        hosted_plugin *const fresh = new_playing(files[i]);
        hosted_plugin *const used = hosted_new(HOSTED_STEREO);

        free(play_automated(used, 2));
        hosted_send_file(used, files[i]);
        *hosted_port(used, "rt") = 1.5F;
        hosted_settle(used);
        free(play_automated(used, 3));
        hosted_work(used);
        free(play_automated(used, 4));
        assert_same(bounce(used), bounce(fresh), IDENTICAL_DB);

        /* Clearing in place is enough for controls that stand still. */
        *hosted_port(used, "freewheel") = *hosted_port(used, "freeze") = 0.0F;
        *hosted_port(used, "enabled") = 1.0F;

        float *const first = pulse_through(used);

        assert_same(pulse_through(used), first, IDENTICAL_DB);
        hosted_free(fresh);
        hosted_free(used);
    }
}

static void the_wisdom_of_the_host_and_of_the_plugin_stay_apart(void **state)
{
    (void)state;
    if (!TR_PRIVATE_COPIES) {
        skip();
    }
    write_room("room.wav");

    char *const wisdom = fftwf_export_wisdom_to_string();
    hosted_plugin *const hosted = new_playing(here("room.wav"));
    float *const before = pulse_through(hosted);
    char *const after = fftwf_export_wisdom_to_string();

    assert_string_equal(after, wisdom);

    /* This voids every plan of the host's FFTW. */
    fftwf_cleanup();
    fftw_cleanup();
    assert_same(pulse_through(hosted), before, IDENTICAL_DB);
    hosted_free(hosted);
    free(after);
    free(wisdom);
}

typedef struct {
    hosted_plugin **hosted;
    size_t count;
    atomic_bool stop;
} worker_share;

static void *keep_working(void *context)
{
    worker_share *const share = context;

    while (!atomic_load(&share->stop)) {
        for (size_t i = 0; i < share->count; ++i) {
            hosted_work(share->hosted[i]);
        }
        usleep(1000);
    }
    return NULL;
}

static void many_instances_load_on_two_threads_while_they_play(void **state)
{
    hosted_plugin *hosted[INSTANCES];
    worker_share shares[] = {{hosted, INSTANCES / 2, false},
                             {hosted + INSTANCES / 2, INSTANCES / 2, false}};
    pthread_t workers[TR_COUNT(shares)];
    float samples[2][HOSTED_BLOCK] = {{0}};

    (void)state;
    write_room("room.wav");
    for (size_t i = 0; i < INSTANCES; ++i) {
        hosted[i] = hosted_new(i % 2 ? HOSTED_MONO : HOSTED_STEREO);
        hosted_send_file(hosted[i], here("room.wav"));
    }
    for (size_t i = 0; i < TR_COUNT(shares); ++i) {
        require(pthread_create(&workers[i], NULL, keep_working, &shares[i]) == 0);
    }
    for (size_t loaded = 0, cycle = 0; loaded < INSTANCES; ++cycle) {
        loaded = 0;
        for (size_t i = 0; i < INSTANCES; ++i) {
            *hosted_port(hosted[i], "mix") = cycle % 2 ? 0.25F : 0.75F;
            hosted_run(hosted[i], samples[0], samples[1], HOSTED_BLOCK);
            loaded += *hosted_file(hosted[i]) != '\0';
        }
        usleep(10000);
    }
    for (size_t i = 0; i < TR_COUNT(shares); ++i) {
        atomic_store(&shares[i].stop, true);
        pthread_join(workers[i], NULL);
    }
    for (size_t i = 0; i < INSTANCES; ++i) {
        if (i % 8 == 1) {
            assert_same(pulse_through(hosted[i]), pulse_through(hosted[INSTANCES - 2]),
                        IDENTICAL_DB);
        }
        hosted_free(hosted[i]);
    }
}

static void *keep_playing(void *context)
{
    worker_share *const share = context;
    float samples[2][HOSTED_BLOCK] = {{0}};

    for (size_t cycle = 0; !atomic_load(&share->stop); ++cycle) {
        hosted_send_tempo(*share->hosted, cycle % 2 ? 90.0F : 120.0F);
        hosted_run(*share->hosted, samples[0], samples[1], HOSTED_BLOCK);
        usleep(100);
    }
    return NULL;
}

static void a_state_is_saved_and_restored_beside_the_audio_thread_and_the_worker(void **state)
{
    (void)state;
    write_room("room.wav");

    hosted_plugin *hosted = new_playing(here("room.wav"));
    float *const before = pulse_through(hosted);
    worker_share share = {&hosted, 1, false};
    pthread_t threads[2];

    require(pthread_create(&threads[0], NULL, keep_playing, &share) == 0);
    require(pthread_create(&threads[1], NULL, keep_working, &share) == 0);
    for (int i = 0; i < 8; ++i) {
        hosted_save(hosted, here("song"));
        hosted_restore(hosted, here("song"), false);
    }
    atomic_store(&share.stop, true);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
    assert_same(pulse_through(hosted), before, IDENTICAL_DB);
    hosted_free(hosted);
}

/* An argument picks tests by a pattern of their names. */
int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_count_sees_the_allocations_of_the_plugin),
        scratch_test(it_starts_as_the_hall_and_its_presets_sound_as_in_the_library),
        scratch_test(a_room_is_reshaped_in_the_worker_and_its_times_are_reported),
        scratch_test(delays_follow_the_tempo_of_the_host_across_a_load),
        scratch_test(a_control_that_the_sound_has_no_use_for_is_logged_once),
        scratch_test(disabling_leaves_trails_and_freezing_holds_them),
        scratch_test(the_later_of_the_sound_port_and_a_file_plays_also_in_a_reopened_project),
        scratch_test(the_ports_hold_from_the_first_sample_although_the_worker_is_slow),
        scratch_test(a_state_from_before_the_sound_port_plays_whatever_that_port_holds),
        scratch_test(a_project_opens_after_it_is_archived_and_moved),
        scratch_test(a_missing_file_leaves_the_dry_sound_and_stays_in_the_project),
        scratch_test(a_bounce_is_the_same_whatever_was_played_before),
        scratch_test(the_wisdom_of_the_host_and_of_the_plugin_stay_apart),
        scratch_test(many_instances_load_on_two_threads_while_they_play),
        scratch_test(a_state_is_saved_and_restored_beside_the_audio_thread_and_the_worker),
    };

    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    return cmocka_run_group_tests(tests, host_open, host_close);
}
