#include "app/control/feed.h"

#include "app/control/json.h"
#include "app/control/screen_state.h"
#include "app/control/status.h"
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

void tr_feed_watchers(tr_queue *queue)
{
    tr_clients *const clients = &queue->clients;

    for (tr_client *client = clients->all; client < clients->all + clients->count; ++client) {
        if (client->role == TR_ROLE_WATCHER && tr_backlog_size(&client->channel.out) == 0 &&
            renew_state(queue, &client->feed, tr_status_state)) {
            tr_status_say(queue->session, (tr_sender){.client = client->id}, &client->feed.meters);
        }
    }
}

typedef struct {
    tr_task task;
    tr_clients *clients;
    unsigned client;
    tr_plot_curve curve;
    tr_audio *audio;
    tr_view view;
    char *line;
} tracing;

static json_t *points_of(const float *values, size_t count)
{
    json_t *const points = json_array();

    for (size_t i = 0; i < count; ++i) {
        json_array_append_new(points, tr_json_number((double)values[i]));
    }
    return points;
}

static tr_status trace(void *context, const tr_notices *notices, tr_error *error)
{
    tracing *const job = context;
    tr_trace made;

    (void)notices;
    tr_trace_make(job->audio, job->view, &made);
    job->line = tr_json_line(
        TR_JSON_OBJECT({"view", tr_json_count(job->view)}, {"has_sound", json_boolean(job->audio)},
                       {"from", tr_json_number(made.from)}, {"to", tr_json_number(made.to)},
                       {"low", points_of(made.low, made.count)},
                       {"high", points_of(made.high, made.count)}),
        TRACE_DIGITS);
    return job->line ? TR_OK : tr_fail_memory(error);
}

static tr_status send_trace(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const tracing *const job = context;
    tr_client *const client = tr_clients_find(job->clients, job->client);

    (void)session;
    (void)error;
    if (client) {
        client->feed.curves[job->curve].is_tracing = false;
    }
    if (client && status == TR_OK) {
        tr_channel_put(&client->channel, TR_TAG_TRACE, job->curve, job->line);
    }
    return status;
}

static void release_tracing(void *context)
{
    tr_audio_free(((tracing *)context)->audio);
    free(((tracing *)context)->line);
}

static void follow_curve(tr_queue *queue, tr_client *client, tr_plot_curve curve, tr_audio *audio,
                         tr_view view)
{
    static const tr_task_type type = {sizeof(tracing), NULL, trace, send_trace, release_tracing};
    tr_feed *const feed = &client->feed;
    const bool is_due = feed->curves[curve].audio != audio || feed->curves[curve].view != view;
    tracing *const job =
        is_due && !feed->curves[curve].is_tracing ? tr_task_new(&type, TR_LANE_TRACES) : NULL;

    if (job) {
        job->clients = &queue->clients;
        job->client = client->id;
        job->curve = curve;
        job->audio = tr_audio_share(audio);
        job->view = view;
        tr_audio_free(feed->curves[curve].audio);
        feed->curves[curve].audio = tr_audio_share(audio);
        feed->curves[curve].view = view;
        feed->curves[curve].is_tracing = true;
        tr_queue_start(queue, &job->task, NULL);
    }
}

void tr_feed_screen(tr_queue *queue, tr_client *client, const tr_record *look)
{
    const tr_view view = (tr_view)(strtoul(look->text, NULL, 10) % TR_VIEWS);
    char *const frame = tr_json_line(tr_screen_frame(queue->session, &client->feed), TRACE_DIGITS);

    if (renew_state(queue, &client->feed, tr_screen_state)) {
        tr_channel_put(&client->channel, TR_TAG_STATE, 0, client->feed.state);
    }
    tr_channel_put(&client->channel, TR_TAG_FRAME, look->id, frame ? frame : "");
    free(frame);
    for (tr_plot_curve curve = 0; curve < TR_CURVES; ++curve) {
        follow_curve(queue, client, curve, tr_screen_curve(queue->session, curve), view);
    }
}
