#include <tailroom/reverb.h>

#include "base/maths.h"
#include "dsp/gain.h"
#include "files/audio/whole_file.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/scratch.h"

#include <fftw3.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LONG_CALL = 3 * TR_MAX_BLOCK + 1,
};

static void a_response_plays_in_place_in_one_call_of_any_length(void **state)
{
    tr_audio *const room = new_decay(0.3, 0.4, 1);
    float *const left = must_allocate(LONG_CALL, sizeof(float));
    float *const right = must_allocate(LONG_CALL, sizeof(float));
    tr_reverb *reverb = NULL;

    (void)state;
    require_ok(tr_audio_write("room.wav", room, &(tr_write_options){0}, NULL));
    require_ok(tr_reverb_from_response("room.wav", TEST_RATE_HZ, 0, &reverb, NULL));
    require_ok(tr_reverb_set(reverb, "raw", "on", NULL));
    require_ok(tr_reverb_set(reverb, "mix", "100%", NULL));

    left[0] = 1.0F;
    tr_reverb_run(reverb, left, left, left, right, LONG_CALL);
    assert_at_most(difference_db(right, room->samples[1], room->frames), -120);
    assert_int_equal(tr_reverb_tail_frames(reverb), room->frames - 1);

    tr_reverb_free(reverb);
    free(left);
    free(right);
    tr_audio_free(room);
}

static void failures_say_why_and_leave_nothing(void **state)
{
    tr_reverb *reverb = NULL;
    tr_error error;

    (void)state;
    assert_int_equal(tr_reverb_from_preset("hal", 48000, 64, &reverb, &error), TR_ERR_VALUE);
    assert_contains(error.message, "'hall'");
    assert_int_equal(tr_reverb_from_preset("hall", 0, 64, &reverb, NULL), TR_ERR_LIMIT);
    assert_int_equal(tr_reverb_from_response("gone.wav", 48000, 64, &reverb, NULL), TR_ERR_FILE);
    assert_null(reverb);

    require_ok(tr_reverb_from_preset("echo", 48000, 64, &reverb, NULL));
    assert_int_equal(tr_reverb_set(reverb, "rt", "2", &error), TR_ERR_VALUE);
    assert_string_equal(tr_status_text(error.status), "wrong name or value");
    tr_reverb_free(reverb);
}

static tr_reverb *new_reverb(const char *preset)
{
    tr_reverb *reverb = NULL;

    require_ok(tr_reverb_from_preset(preset, TEST_RATE_HZ, TEST_BLOCK, &reverb, NULL));
    return reverb;
}

static tr_reverb_id id_of(tr_reverb *reverb, const char *key)
{
    tr_reverb_id id = 0;

    require_ok(tr_reverb_find(reverb, key, &id, NULL));
    return id;
}

static double value_of(tr_reverb *reverb, const char *key)
{
    return tr_reverb_get(reverb, id_of(reverb, key));
}

/* The left output for a pulse. The caller frees it. */
static float *pulse_through(tr_reverb *reverb, float height)
{
    static float right[LONG_CALL];
    float *const left = must_allocate(LONG_CALL, sizeof(float));

    left[0] = height;
    tr_reverb_run(reverb, left, left, left, right, LONG_CALL);
    return left;
}

/* Frees both. */
static void assert_same_sound(tr_reverb *one, tr_reverb *other, double most_db)
{
    float *const got = pulse_through(one, 1.0F);
    float *const want = pulse_through(other, 1.0F);
    const double gain_db = power_db(got, LONG_CALL) - power_db(want, LONG_CALL);

    assert_near(gain_db, 0, most_db);
    for (size_t i = 0; i < LONG_CALL; ++i) {
        got[i] *= (float)tr_db_to_gain(-gain_db);
    }
    assert_at_most(difference_db(got, want, LONG_CALL), -100);
    free(want);
    free(got);
    tr_reverb_free(other);
    tr_reverb_free(one);
}

static tr_reverb *restored_from(tr_reverb *reverb)
{
    tr_reverb *const other = new_reverb("echo");
    char *text = NULL;

    require_ok(tr_reverb_save(reverb, &text, NULL));
    require_ok(tr_reverb_restore(other, text, NULL, NULL));
    free(text);
    return other;
}

static void values_set_before_the_first_run_hold_from_its_first_sample(void **state)
{
    static const char *const cases[][3] = {
        {"hall", "hall.predelay_ms", "3"},
        {"plate", "plate.size", "0.7"},
        {"moorer", "tail.predelay_ms", "60"},
        {"simulated-room", "ir.predelay_ms", "30"},
    };
    char text[TR_QUANTITY_SIZE];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_reverb *const reverb = new_reverb(cases[i][0]);

        for (int k = 0; k <= 1000; ++k) {
            require_ok(tr_reverb_set(reverb, "mix", tr_quantity_write(k / 1000.0, text), NULL));
        }
        require_ok(tr_reverb_set(reverb, cases[i][1], cases[i][2], NULL));
        assert_true(tr_reverb_turn(reverb, id_of(reverb, "rt"), 1.1));
        require_ok(tr_reverb_update(reverb, NULL));
        assert_same_sound(reverb, restored_from(reverb), 0.5);
    }
}

static void more_new_graphs_than_can_ring_leave_the_last(void **state)
{
    tr_reverb *const reverb = new_reverb("schroeder");
    char text[TR_QUANTITY_SIZE];

    (void)state;
    require_ok(tr_reverb_set(reverb, "rt", "0.2", NULL));
    for (int k = 1; k <= 20; ++k) {
        require_ok(tr_reverb_set(reverb, "combs.detune", tr_quantity_write(k / 100.0, text), NULL));
    }
    assert_same_sound(reverb, restored_from(reverb), 1e-4);
}

static void parameters_are_listed_read_and_turned_by_id(void **state)
{
    tr_reverb *const reverb = new_reverb("hall");
    tr_reverb_param param;
    tr_reverb_id id = 0;
    size_t count = 0;

    (void)state;
    for (; tr_reverb_describe(reverb, count, &param); ++count) {
        require_ok(tr_reverb_find(reverb, param.name, &id, NULL));
        assert_int_equal(id, param.id);
        assert_between(tr_reverb_get(reverb, id), param.min, param.max);
        assert_int_equal(tr_reverb_turn(reverb, id, param.max), param.realtime);
        assert_true(!param.realtime || fabs(tr_reverb_get(reverb, id) - param.max) < 1e-9);
    }
    assert_at_least(count, 20);

    assert_true(tr_reverb_describe(reverb, 0, &param) && param.logarithmic);
    assert_string_equal(param.unit, "s");
    assert_true(tr_reverb_turn(reverb, TR_REVERB_MIX, 7.0));
    assert_near(tr_reverb_get(reverb, TR_REVERB_MIX), 1.0, 0);
    for (tr_reverb_id wrong = 200; wrong != 0; wrong <<= 1) {
        assert_false(tr_reverb_turn(reverb, wrong, 1.0));
        assert_true(isnan(tr_reverb_get(reverb, wrong)));
    }
    assert_int_equal(tr_reverb_restore(reverb, "rubbish", NULL, NULL), TR_ERR_FORMAT);
    assert_near(tr_reverb_get(reverb, TR_REVERB_RT), 60, 0);
    tr_reverb_free(reverb);
}

static void macros_outlast_a_load_and_leave_the_sound_its_own_values(void **state)
{
    tr_reverb *const reverb = new_reverb("echo");
    char *before = NULL;
    char *after = NULL;

    (void)state;
    write_text("a.INI", "[preset]\nformat = 1\nrt = 1.5\nlevel_db = -3\n"
                        "[echo]\ntype = delay\nbeats = 0.75\n[free]\ntype = delay\n"
                        "[early]\ntype = taps\n[tone]\ntype = filter\n"
                        "[late]\ntype = fdn\npredelay_ms = 20\nlow_ratio = 1.2\n"
                        "[beside]\ntype = plate\nfrom = input\n"
                        "[sum]\ntype = filter\nfrom = late beside\n");
    require_ok(tr_reverb_load(reverb, "a.INI", NULL));
    require_ok(tr_reverb_save(reverb, &before, NULL));

    static const double turns[] = {3.0, 2.0, 1.0, -6.0, 80.0, 2.0, 0.5, 1.0, 0.0, 90.0};

    for (tr_reverb_id macro = 0; macro < TR_COUNT(turns); ++macro) {
        assert_true(tr_reverb_turn(reverb, macro, turns[macro]));
    }
    require_ok(tr_reverb_load(reverb, "a.INI", NULL));
    assert_int_equal(tr_reverb_load(reverb, "gone.wav", NULL), TR_ERR_FILE);
    assert_near(tr_reverb_get(reverb, TR_REVERB_RT), 3.0, 0);
    assert_near(value_of(reverb, "level_db"), -9.0, 0);
    assert_near(value_of(reverb, "echo.delay_ms"), 500.0, 0);
    assert_near(value_of(reverb, "free.delay_ms"), 300.0, 0);
    assert_near(value_of(reverb, "early.predelay_ms"), 80.0, 0);
    assert_near(value_of(reverb, "beside.predelay_ms"), 80.0, 0);
    assert_near(value_of(reverb, "late.predelay_ms"), 20.0, 0);
    assert_near(value_of(reverb, "late.low_ratio"), 2.4, 0);
    assert_near(value_of(reverb, "late.high_ratio"), 0.25, 0);
    assert_near(value_of(reverb, "beside.freeze"), 1.0, 0);
    require_ok(tr_reverb_save(reverb, &after, NULL));
    assert_string_equal(after, before);

    require_ok(tr_reverb_set(reverb, "level_db", "-9", NULL));
    assert_near(value_of(reverb, "level_db"), -15.0, 0);
    require_ok(tr_reverb_set(reverb, "late.low_ratio", "0.8", NULL));
    require_ok(tr_reverb_set(reverb, "raw", "on", NULL));
    assert_near(value_of(reverb, "late.low_ratio"), 1.6, 0);
    assert_true(tr_reverb_turn(reverb, TR_REVERB_TEMPO_BPM, 7.5));
    assert_near(value_of(reverb, "echo.delay_ms"), 3000.0, 0);
    assert_true(tr_reverb_turn(reverb, TR_REVERB_RT, NAN));
    assert_near(tr_reverb_get(reverb, TR_REVERB_RT), 1.5, 0);

    free(after);
    free(before);
    tr_reverb_free(reverb);
}

static void a_state_follows_its_files_to_where_they_have_moved(void **state)
{
    tr_audio *const rooms[] = {new_decay(0.1, 0.1, 1), new_decay(0.05, 0.05, 2)};
    tr_reverb *const moved = new_reverb("echo");
    char *text = NULL;

    (void)state;
    require_ok(tr_audio_write("a.wav", rooms[0], &(tr_write_options){0}, NULL));
    require_ok(tr_audio_write("b.wav", rooms[1], &(tr_write_options){0}, NULL));
    write_text("two.ini", "[preset]\nformat = 1\n[a]\ntype = convolver\nfile = a.wav\n"
                          "[s]\ntype = convolver\nfile = simulated\nlength_ms = 5\n"
                          "[b]\ntype = convolver\nfile = b.wav\npredelay_ms = 3\nlength_ms = 9\n");

    tr_reverb *const reverb = new_reverb("two.ini");

    assert_contains(tr_reverb_file(reverb, 0), "/a.wav");
    assert_contains(tr_reverb_file(reverb, 1), "/b.wav");
    assert_null(tr_reverb_file(reverb, 2));
    require_ok(tr_reverb_save(reverb, &text, NULL));
    require(rename("a.wav", "c.wav") == 0 && rename("b.wav", "d.wav") == 0);
    assert_int_not_equal(tr_reverb_restore(moved, text, NULL, NULL), TR_OK);
    require_ok(tr_reverb_restore(moved, text, (const char *[]){"c.wav", "d.wav", NULL}, NULL));
    assert_same_sound(moved, reverb, 1e-4);

    free(text);
    tr_audio_free(rooms[0]);
    tr_audio_free(rooms[1]);
}

static double heap_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();

    return (double)(heap.uordblks + heap.hblkhd);
}

static void a_second_reverb_shares_the_samples_and_spectra_of_its_response(void **state)
{
    static const char *const files[] = {"first.wav", "room.wav", "copy.wav"};
    tr_reverb *reverbs[TR_COUNT(files)];
    double bytes[TR_COUNT(files)];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(files); ++i) {
        tr_audio *const room = new_decay(1.0, 1.0, i == 0 ? 1 : 2);

        require_ok(tr_audio_write(files[i], room, &(tr_write_options){0}, NULL));
        tr_audio_free(room);
        bytes[i] = -heap_bytes();
        require_ok(tr_reverb_from_response(files[i], 44100, 1024, &reverbs[i], NULL));
        bytes[i] += heap_bytes();
    }
    tr_reverb_free(reverbs[0]);
    assert_same_sound(reverbs[1], reverbs[2], 0);

    /* As read, resampled and levelled, and twice that as spectra. A sanitizer has its own heap. */
    if (bytes[1] != 0.0) {
        assert_at_least(bytes[1] - bytes[2], 5.0 * 2 * 44100 * sizeof(float));
    }
}

static void after_a_reset_it_plays_as_new(void **state)
{
    static const char *const presets[] = {"ambient-wash", "plate", "hybrid", "moorer",
                                          "simulated-room"};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(presets); ++i) {
        tr_reverb *const reverb = new_reverb(presets[i]);

        free(pulse_through(reverb, 100.0F));
        tr_reverb_reset(reverb);
        assert_same_sound(reverb, new_reverb(presets[i]), 1e-4);
    }
}

static void *load_and_reshape(void *path)
{
    tr_reverb *const reverb = new_reverb("schroeder");

    require_ok(tr_reverb_load(reverb, path, NULL));
    require_ok(tr_reverb_set(reverb, "rt", "0.5", NULL));
    require_ok(tr_reverb_set(reverb, "edt", "0.3", NULL));
    free(pulse_through(reverb, 1.0F));
    return reverb;
}

/* That is a thread's size with musl. An overrun meets the guard, and the test crashes. */
static void it_needs_no_more_than_128_kib_of_stack(void **state)
{
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    skip(); /* a sanitizer makes every frame larger */
#endif
    char files[][16] = {"room.wav", "primes.ini"};
    tr_audio *const room = new_decay(0.3, 0.4, 1);
    pthread_attr_t small;

    (void)state;
    require_ok(tr_audio_write(files[0], room, &(tr_write_options){0}, NULL));
    write_text(files[1],
               "[preset]\nformat = 1\n[combs]\ntype = comb-bank\nprime = on\n[room]\ntype = fdn\n");
    require(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 128 << 10) == 0 &&
            pthread_attr_setguardsize(&small, 1 << 20) == 0);
    for (size_t i = 0; i < TR_COUNT(files); ++i) {
        pthread_t thread;
        void *reverb = NULL;

        require(pthread_create(&thread, &small, load_and_reshape, files[i]) == 0);
        pthread_join(thread, &reverb);
        assert_near(tr_reverb_get(reverb, TR_REVERB_RT), 0.5, 0.05);
        tr_reverb_free(reverb);
    }
    pthread_attr_destroy(&small);
    tr_audio_free(room);
}

static void an_overflow_is_never_put_out_and_the_sound_comes_back_by_itself(void **state)
{
    char text[4096] = "[preset]\nformat = 1\nraw = on\nmix = 1\n";
    tr_reverb *const reverb = new_reverb("echo");

    (void)state;
    for (int i = 0; i < 26; ++i) {
        snprintf(text + strlen(text), sizeof text - strlen(text),
                 "[n%d]\ntype = filter\ngain_db = 24\n", i);
    }
    snprintf(text + strlen(text), sizeof text - strlen(text),
             "[loop]\ntype = delay\ndelay_ms = 1\nfeedback = 0.5\n");
    require_ok(tr_reverb_restore(reverb, text, NULL, NULL));

    float *const spoilt = pulse_through(reverb, 1e9F);

    for (int i = 0; i < 8; ++i) {
        free(pulse_through(reverb, 0.0F));
    }

    float *const later = pulse_through(reverb, 1e-31F);

    assert_true(isfinite(tr_peak(spoilt, LONG_CALL)));
    assert_near(tr_peak(later, LONG_CALL), tr_db_to_gain(26 * 24.0) * 1e-31, 1e-3);
    free(later);
    free(spoilt);
    tr_reverb_free(reverb);
}

static void *keep_planning(void *stop)
{
    fftwf_complex *const bins = fftwf_alloc_complex(4096);
    fftw_complex *const wide = fftw_alloc_complex(4096);

    for (int size = 16; !atomic_load((atomic_bool *)stop); size = 16 + (size + 37) % 4000) {
        fftwf_destroy_plan(fftwf_plan_dft_1d(size, bins, bins, FFTW_FORWARD, FFTW_ESTIMATE));
        fftw_destroy_plan(fftw_plan_dft_1d(size, wide, wide, FFTW_FORWARD, FFTW_ESTIMATE));
        usleep(50);
    }
    fftwf_free(bins);
    fftw_free(wide);
    return NULL;
}

static void a_host_may_plan_ffts_on_another_thread(void **state)
{
    atomic_bool stop = false;
    pthread_t host;

    (void)state;
    require(pthread_create(&host, NULL, keep_planning, &stop) == 0);
    for (int i = 0; i < 4; ++i) {
        assert_same_sound(new_reverb("hybrid"), new_reverb("hybrid"), 1e-4);
    }
    atomic_store(&stop, true);
    pthread_join(host, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_response_plays_in_place_in_one_call_of_any_length),
        scratch_test(failures_say_why_and_leave_nothing),
        scratch_test(values_set_before_the_first_run_hold_from_its_first_sample),
        scratch_test(more_new_graphs_than_can_ring_leave_the_last),
        scratch_test(parameters_are_listed_read_and_turned_by_id),
        scratch_test(macros_outlast_a_load_and_leave_the_sound_its_own_values),
        scratch_test(a_state_follows_its_files_to_where_they_have_moved),
        scratch_test(a_second_reverb_shares_the_samples_and_spectra_of_its_response),
        scratch_test(after_a_reset_it_plays_as_new),
        scratch_test(it_needs_no_more_than_128_kib_of_stack),
        scratch_test(an_overflow_is_never_put_out_and_the_sound_comes_back_by_itself),
        scratch_test(a_host_may_plan_ffts_on_another_thread),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
