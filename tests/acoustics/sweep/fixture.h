/* One round of the short sweep and one room, made once for a whole test program. */
#ifndef TR_TESTS_SWEEP_FIXTURE_H
#define TR_TESTS_SWEEP_FIXTURE_H

#include "acoustics/sweep/stage.h"

static const tr_deconvolve_options plainly = {0};
static tr_audio *played;
static tr_audio *room;

static inline int set_stage(void **state)
{
    (void)state;
    played = new_round(1);
    room = new_room(0.4, 0, 1);
    return 0;
}

static inline int clear_stage(void **state)
{
    (void)state;
    tr_audio_free(played);
    tr_audio_free(room);
    return 0;
}

/* It succeeded, and its response, which this frees, is the room's to within `limit_db`. */
static inline void expect_room(const outcome *result, double limit_db)
{
    require_ok(result->status);
    assert_at_most(response_error_db(result->response, 0, room), limit_db);
    tr_audio_free(result->response);
}

#endif
