/* Sends screens and watchers what has changed since they last read. */
#include "app/control/control.h"
#include "app/control/json.h"
#include "app/session/session_state.h"
#include "base/monotonic.h"

#include <stdlib.h>
#include <string.h>

enum {
    EXACT_DIGITS = 17,
    TRACE_DIGITS = 5,
};

/* What changes with no word to the session, such as a pedal being plugged in, is this late. */
static const double LOOK_AGAIN_S = 0.9;

/* Whether the state that `describe` gives differs from the last that the client was sent. */
static bool renew_state(const tr_queue *queue, tr_feed *feed, json_t *(*describe)(tr_session *))
{
    const double now_s = tr_monotonic_s();

    if (feed->state && feed->changes == queue->changes && now_s - feed->looked_s < LOOK_AGAIN_S) {
        return false;
    }

    char *const state = tr_json_line(describe(queue->session), EXACT_DIGITS);
    const bool is_new = state && (!feed->state || strcmp(state, feed->state) != 0);

    free(feed->state);
    feed->state = state;
    feed->changes = queue->changes;
    feed->looked_s = now_s;
    return is_new;
}

void tr_feed_watchers(tr_session *session)
{
    tr_clients *const clients = &session->queue.clients;

    for (tr_client *client = clients->all; client < clients->all + clients->count; ++client) {
        if (client->role == TR_ROLE_WATCHER && tr_backlog_size(&client->channel.out) == 0 &&
            renew_state(&session->queue, &client->feed, tr_status_state)) {
            tr_status_say(session, (tr_sender){.client = client->id}, &client->feed.meters);
        }
    }
}

typedef struct {
    tr_task task;
    unsigned client;
    tr_plot_curve curve;
    tr_audio *audio;
    tr_view view;
    char *line; /* NULL when memory is short */
} tracing;

static tr_status trace(void *context, const tr_notices *notices, tr_error *error)
{
    tracing *const job = context;
    tr_trace made;

    (void)notices;
    (void)error;
    tr_trace_make(job->audio, job->view, &made);
    job->line = tr_json_line(
        TR_JSON_OBJECT({"view", tr_json_count(job->view)}, {"has_sound", json_boolean(job->audio)},
                       {"from", tr_json_number(made.from)}, {"to", tr_json_number(made.to)},
                       {"low", tr_json_numbers(made.low, made.count)},
                       {"high", tr_json_numbers(made.high, made.count)}),
        TRACE_DIGITS);
    return TR_OK;
}

static void send_trace(tr_session *session, void *context)
{
    const tracing *const job = context;
    tr_client *const client = tr_clients_find(&session->queue.clients, job->client);

    if (client) {
        client->feed.curves[job->curve].is_tracing = false;
        tr_channel_put(&client->channel, TR_TAG_TRACE, job->curve, job->line ? job->line : "{}");
    }
}

static void release_tracing(void *context)
{
    tr_audio_free(((tracing *)context)->audio);
    free(((tracing *)context)->line);
}

static void follow_curve(tr_session *session, tr_client *client, tr_plot_curve curve,
                         tr_audio *audio, tr_view view)
{
    static const tr_task_type type = {sizeof(tracing), trace, release_tracing, .adopt = send_trace};
    tr_sent_curve *const sent = &client->feed.curves[curve];

    if ((sent->audio != audio || sent->view != view) && !sent->is_tracing) {
        tracing job = {.client = client->id, curve, tr_audio_share(audio), view};

        tr_audio_free(sent->audio);
        *sent = (tr_sent_curve){tr_audio_share(audio), .view = view};
        sent->is_tracing =
            tr_queue_start(&session->queue, &type, TR_LANE_TRACES, &job, NULL) == TR_OK;
    }
}

void tr_feed_screen(tr_session *session, tr_client *client, const tr_record *look)
{
    const tr_view view = (tr_view)(strtoul(look->text, NULL, 10) % TR_VIEWS);
    const tr_monitor *const monitor = &session->monitor;
    tr_audio *const measured = session->measuring.now.response;
    tr_feed *const feed = &client->feed;
    json_t *const frame = tr_status_readings(session, &feed->meters);

    json_object_set_new(frame, "measuring",
                        tr_measuring_describe(&session->measuring, feed->measured_peaks));

    char *const line = tr_json_line(frame, TRACE_DIGITS);

    if (renew_state(&session->queue, feed, tr_screen_state)) {
        tr_channel_put(&client->channel, TR_TAG_STATE, 0, feed->state);
    }
    tr_channel_put(&client->channel, TR_TAG_FRAME, look->id, line ? line : "");
    free(line);
    follow_curve(session, client, TR_PLOT_NOW, measured ? measured : monitor->response, view);
    follow_curve(session, client, TR_PLOT_ORIGINAL,
                 measured || monitor->original == monitor->response ? NULL : monitor->original,
                 view);
}
