#include "app/session/measure_mode.h"

#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/device/connection.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "measure/options.h"

#include <stdio.h>

/* Making a measurement looks at files, and freeing one waits for them to be saved. */
typedef struct {
    tr_task task;
    tr_measure_settings settings;
    tr_host_state device;
    tr_measurement *measurement;
} measuring_task;

static tr_status make(void *context, const tr_notices *notices, tr_error *error)
{
    measuring_task *const job = context;

    (void)notices;
    return tr_measurement_new(&job->settings, &job->device, &job->measurement, error);
}

static tr_status adopt(tr_session *session, void *context, tr_status status, tr_error *error)
{
    measuring_task *const job = context;
    tr_measuring *const measuring = &session->measuring;
    tr_stream *const stream = session->connection.link->stream;

    measuring->is_stale |= !stream || measuring->opening != session->connection.openings;
    if (status != TR_OK) {
        measuring->refusal = *error;
    } else if (!measuring->is_stale) {
        measuring->measurement = job->measurement;
        job->measurement = NULL;
        tr_stream_set_override(stream, tr_measurement_process, measuring->measurement);
    }
    return TR_OK;
}

static void release(void *context)
{
    tr_measurement_free(((measuring_task *)context)->measurement);
    ((measuring_task *)context)->measurement = NULL;
}

static tr_status discard(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    (void)error;
    release(context);
    return TR_OK;
}

static void put_away(tr_session *session)
{
    static const tr_task_type type = {sizeof(measuring_task), .work = discard};
    measuring_task *const job = tr_task_new(&type, TR_LANE_MEASURING);

    if (job) {
        if (session->connection.link->stream) {
            tr_stream_set_override(session->connection.link->stream, NULL, NULL);
        }
        job->measurement = session->measuring.measurement;
        session->measuring.measurement = NULL;
        tr_session_start(session, job, NULL);
    }
}

static void renew(tr_session *session)
{
    static const tr_task_type type = {sizeof(measuring_task), NULL, make, adopt, release};
    tr_measuring *const measuring = &session->measuring;
    measuring_task *const job = tr_task_new(&type, TR_LANE_MEASURING);

    if (job) {
        job->settings = tr_measuring_settings(measuring);
        job->device = session->connection.link->state;
        measuring->opening = session->connection.openings;
        measuring->is_stale = false;
        tr_session_start(session, job, NULL);
    }
}

/*
 * Measuring takes a longer period than playing, unless --block has chosen one. PipeWire is not
 * opened again to measure, since that would drop the cables patched by hand.
 */
static void suit_buffers(tr_session *session, bool ample)
{
    const tr_link *const link = session->connection.link;
    tr_move move = {.route.device = link->route.device};

    session->measuring.has_ample_buffers = ample;
    move.route.device.ample_buffers = ample;
    if (link->route.device.ample_buffers != ample && link->route.device.block_frames == 0 &&
        (link->state.backend == TR_BACKEND_PORTAUDIO ||
         (link->state.backend == TR_BACKEND_PIPEWIRE && !ample))) {
        tr_connection_move(session, &move, NULL);
    }
}

static void poll_measurement(tr_session *session)
{
    tr_measuring *const measuring = &session->measuring;
    tr_measure_snapshot *const now = &measuring->now;
    tr_clients *const clients = &session->queue.clients;

    if (measuring->starts) {
        tr_measurement_continue(measuring->measurement);
        measuring->starts = false;
    }
    tr_measurement_poll(measuring->measurement, now);
    for (tr_client *client = clients->all; client < clients->all + clients->count; ++client) {
        for (size_t i = 0; i < now->inputs; ++i) {
            client->feed.measured_peaks[i] = fmaxf(client->feed.measured_peaks[i], now->peak[i]);
        }
    }
    if (now->phase == TR_PHASE_DONE) {
        measuring->settings.force = false; /* the next one does not replace this */
        if (measuring->saved) {
            snprintf(measuring->saved, PATH_MAX, "%s", now->path);
        }
    }
}

void tr_measure_mode_serve(tr_session *session)
{
    tr_measuring *const measuring = &session->measuring;
    const tr_link *const link = session->connection.link;

    if (!tr_clients_find(&session->queue.clients, measuring->client)) {
        measuring->client = TR_NO_CLIENT;
    }

    const bool is_on = measuring->client != TR_NO_CLIENT;

    if (!link->host || measuring->opening != session->connection.openings) {
        measuring->is_stale |=
            measuring->now.phase == TR_PHASE_IDLE || measuring->now.phase == TR_PHASE_READY;
        tr_measuring_stop(measuring);
    }
    if (measuring->measurement && (measuring->is_stale || !is_on)) {
        put_away(session);
    }
    if (link->host && measuring->has_ample_buffers != is_on) {
        suit_buffers(session, is_on);
    }
    measuring->has_input = link->state.backend != TR_BACKEND_CLOCK && link->state.in_count > 0;
    if (measuring->is_stale) {
        measuring->refusal = session->connection.trouble;
    }
    if (is_on && measuring->is_stale && link->host &&
        !tr_queue_task(&session->queue, TR_LANE_MEASURING)) {
        renew(session);
    }
    if (measuring->measurement) {
        poll_measurement(session);
        return;
    }

    const bool refused = measuring->refusal.status != TR_OK;

    measuring->starts &= !refused;
    measuring->now = (tr_measure_snapshot){
        .activity = refused ? "cannot measure" : "getting ready",
        .failure = refused ? &measuring->refusal : NULL,
        .remaining_s = NAN,
        .noise_db = NAN,
        .check_peak_db = NAN,
        .expected_range_db = NAN,
    };
}

/* At the level check the measurement stays, since it knows the noise. */
static tr_status turn_option(tr_measuring *measuring, char *words, tr_error *error)
{
    double option = 0.0;
    double steps = 0.0;

    TR_TRY(tr_quantity_parse(tr_take_word(&words), (tr_range){TR_UNIT_COUNT, 0, TR_OPTIONS - 1},
                             &option, error));
    TR_TRY(tr_quantity_parse(words, (tr_range){TR_UNIT_COUNT, -1, 1}, &steps, error));
    if (measuring->now.phase == TR_PHASE_READY) {
        tr_option_turn(&measuring->settings, TR_OPTION_LEVEL, (int)steps);
        tr_measurement_set_level(measuring->measurement, measuring->settings.sweep.level_db);
    } else if (measuring->now.phase == TR_PHASE_IDLE &&
               (option != TR_OPTION_ROOM || measuring->has_input)) {
        tr_option_turn(&measuring->settings, (tr_option)option, (int)steps);
        measuring->is_stale = true;
    }
    return TR_OK;
}

tr_status tr_do_measure(tr_session *session, char *arguments, tr_error *error)
{
    enum {
        ON,
        OFF,
        TURN,
        CONTINUE,
        CHECK,
        STOP,
        AGAIN,
        PLAY
    };
    static const char *const STEPS[] = {"on",   "off",   "turn", "continue", "check",
                                        "stop", "again", "play", NULL};
    tr_measuring *const measuring = &session->measuring;
    size_t step = ON;

    TR_TRY(tr_choice_parse(tr_take_word(&arguments), STEPS, &step, error));

    const bool was_on = measuring->client != TR_NO_CLIENT;

    /* The mode ends with the screen that gave its last step. */
    if (was_on || step == ON) {
        measuring->client = tr_session_request(session)->sender.client;
    }
    if (step == ON && !was_on) {
        measuring->is_stale = true;
        tr_session_thaw(session);
        tr_player_panic(session->connection.link->player);
    } else if (step == OFF) {
        measuring->client = TR_NO_CLIENT;
        measuring->starts = false;
    } else if (step == TURN) {
        return turn_option(measuring, arguments, error);
    } else if (step == CONTINUE || step == AGAIN) {
        measuring->is_stale |= step == AGAIN || measuring->refusal.status != TR_OK;
        measuring->starts = step == CONTINUE;
    } else if (step == CHECK && measuring->measurement) {
        tr_measurement_check_again(measuring->measurement);
    } else if (step == STOP) {
        tr_measuring_stop(measuring);
    } else if (step == PLAY && measuring->now.path) {
        char path[PATH_MAX];

        snprintf(path, sizeof path, "%s", measuring->now.path);
        return tr_do_ir(session, path, error);
    }
    return TR_OK;
}
