#include <tailroom/reverb.h>

#include "files/audio/whole_file.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/scratch.h"

#include <stdlib.h>

enum {
    LONG_CALL = 3 * TR_MAX_BLOCK + 1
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
    tr_reverb_run(reverb, left, left, left, right, LONG_CALL);
    require_ok(tr_reverb_update(reverb, NULL));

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_response_plays_in_place_in_one_call_of_any_length),
        scratch_test(failures_say_why_and_leave_nothing),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
