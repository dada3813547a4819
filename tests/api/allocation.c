/*
 * Fails each of the project's own allocations in turn. The linker sends them here, and the run
 * under AddressSanitizer finds what a failure leaks.
 */
#include <tailroom/reverb.h>

#include "base/maths.h"
#include "files/audio/whole_file.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/scratch.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static size_t countdown; /* the allocation that brings it to 0 fails */

static bool fails(void)
{
    return countdown > 0 && --countdown == 0;
}

#define WRAP(type, name, parameters, arguments, failure)     \
    type real_##name parameters __asm__("__real_" #name);    \
    type wrapped_##name parameters __asm__("__wrap_" #name); \
    type wrapped_##name parameters                           \
    {                                                        \
        return fails() ? (failure) : real_##name arguments;  \
    }

WRAP(void *, malloc, (size_t size), (size), NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(void *, realloc, (void *memory, size_t size), (memory, size), NULL)
WRAP(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size), NULL)
WRAP(int, posix_memalign, (void **memory, size_t alignment, size_t size), (memory, alignment, size),
     ENOMEM)
WRAP(char *, strdup, (const char *text), (text), NULL)
WRAP(double *, fftw_alloc_real, (size_t count), (count), NULL)
WRAP(void *, fftw_alloc_complex, (size_t count), (count), NULL)

enum {
    RATE_HZ = 8000
};

static const char EVERY_NODE[] =
    "[preset]\nformat = 1\nrt = 0.1\n"
    "[a]\ntype = convolver\nfile = room.wav\n"
    "[b]\ntype = comb-bank\n[c]\ntype = allpass-chain\ngains = 0.5\n"
    "[d]\ntype = taps\ndelays_ms = 1 2\n[e]\ntype = delay\ndelay_ms = 5\n"
    "[f]\ntype = filter\n[g]\ntype = fdn\nsize = 0.2\n[h]\ntype = plate\nsize = 0.5\n";

static void write_files(void)
{
    tr_audio *const room = new_decay(0.03, 0.035, 1);
    FILE *const file = fopen("every.ini", "w");

    room->rate_hz = RATE_HZ;
    require(file && fputs(EVERY_NODE, file) >= 0 && fclose(file) == 0);
    require_ok(tr_audio_write("room.wav", room, &(tr_write_options){0}, NULL));
    tr_audio_free(room);
}

/* `attempt` frees what it makes. Each failure must be reported as one of memory. */
static void fail_each(tr_status (*attempt)(void *context, tr_error *error), void *context,
                      size_t least)
{
    for (size_t nth = 1;; ++nth) {
        tr_error error = {0};

        countdown = nth;

        const tr_status status = attempt(context, &error);
        const bool failed = countdown == 0;

        countdown = 0;
        if (status != (failed ? TR_ERR_MEMORY : TR_OK)) {
            fail_msg("allocation %zu gave status %d: %s", nth, status, error.message);
        }
        if (!failed) {
            assert_at_least(nth, least);
            return;
        }
        assert_contains(error.message, "memory");
    }
}

static tr_status open_preset(void *path, tr_error *error)
{
    tr_reverb *reverb = NULL;
    const tr_status status = tr_reverb_from_preset(path, RATE_HZ, 64, &reverb, error);

    assert_true((status == TR_OK) == (reverb != NULL));
    tr_reverb_free(reverb);
    return status;
}

static tr_status open_response(void *path, tr_error *error)
{
    tr_reverb *reverb = NULL;
    const tr_status status = tr_reverb_from_response(path, 11025, 64, &reverb, error);

    assert_true((status == TR_OK) == (reverb != NULL));
    tr_reverb_free(reverb);
    return status;
}

static tr_status open_player(void *patch, tr_error *error)
{
    const tr_player_setup setup = {RATE_HZ, 64, .mode = TR_ENGINE_LIVE};
    tr_player *player = NULL;
    const tr_status status =
        tr_player_new(patch, &(tr_rig){.patches[TR_SLOT_CABINET] = patch}, &setup, &player, error);

    tr_player_free(player);
    return status;
}

static void constructors_report_every_failed_allocation(void **state)
{
    (void)state;
    write_files();

    tr_patch *const patch = patch_from("[a]\ntype = convolver\nfile = room.wav\n");

    fail_each(open_preset, (char[]){"./every.ini"}, 200);
    fail_each(open_response, (char[]){"room.wav"}, 20);
    fail_each(open_player, patch, 40);
    tr_patch_free(patch);
}

static tr_status set_rt(void *reverb, tr_error *error)
{
    tr_reverb_id rt = 0;

    require_ok(tr_reverb_find(reverb, "rt", &rt, NULL));

    const double before_s = tr_reverb_get(reverb, rt);
    const tr_status status = tr_reverb_set(reverb, "rt", "0.3", error);

    assert_near(tr_reverb_get(reverb, rt), status == TR_OK ? 0.3 : before_s, 0);
    return status;
}

static tr_status restore_echo(void *reverb, tr_error *error)
{
    tr_reverb_id id = 0;
    const tr_status status =
        tr_reverb_restore(reverb, "[preset]\nformat = 1\n[echo]\ntype = delay\n", NULL, error);

    assert_int_equal(
        tr_reverb_find(reverb, status == TR_OK ? "echo.feedback" : "ir.direct", &id, NULL), TR_OK);
    return status;
}

static void a_change_that_runs_out_of_memory_changes_nothing(void **state)
{
    tr_reverb *reverb = NULL;

    (void)state;
    write_files();
    require_ok(tr_reverb_from_response("room.wav", RATE_HZ, 64, &reverb, NULL));
    require_ok(tr_reverb_set(reverb, "rt", "0.1", NULL));
    fail_each(set_rt, reverb, 10);
    fail_each(restore_echo, reverb, 10);
    tr_reverb_free(reverb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(constructors_report_every_failed_allocation),
        scratch_test(a_change_that_runs_out_of_memory_changes_nothing),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
