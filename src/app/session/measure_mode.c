#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "app/control/json.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "measure/options.h"
#include "report/figure_text.h"

#include <string.h>

static tr_measure_settings settings_in_use(const tr_measuring *measuring)
{
    tr_measure_settings settings = measuring->settings;

    settings.guided = true;
    settings.demo |= !measuring->has_input;
    return settings;
}

bool tr_measuring_is_under_way(const tr_measuring *measuring)
{
    const tr_measure_phase phase = measuring->now.phase;

    return phase != TR_PHASE_IDLE && phase != TR_PHASE_READY && !tr_phase_is_final(phase);
}

void tr_measuring_stop(tr_measuring *measuring)
{
    if (tr_measuring_is_under_way(measuring)) {
        tr_measurement_stop(measuring->measurement);
    }
}

/* Freeing a measurement waits for its files to be saved, and making the next looks at files. */
typedef struct {
    tr_task task;
    tr_measurement *measurement;
    bool makes;
    tr_measure_settings settings;
    tr_host_state device;
} measuring_task;

static void release(void *context)
{
    tr_measurement_free(((measuring_task *)context)->measurement);
    ((measuring_task *)context)->measurement = NULL;
}

static tr_status make(void *context, const tr_notices *notices, tr_error *error)
{
    measuring_task *const job = context;

    (void)notices;
    release(job);
    return job->makes ? tr_measurement_new(&job->settings, &job->device, &job->measurement, error)
                      : TR_OK;
}

static tr_status adopt(tr_session *session, void *context, tr_status status, tr_error *error)
{
    measuring_task *const job = context;
    tr_measuring *const measuring = &session->measuring;
    tr_stream *const stream = session->link->stream;

    measuring->is_stale |= !stream || measuring->opening != session->connection.openings;
    if (status != TR_OK) {
        measuring->refusal = *error;
    } else if (job->makes && !measuring->is_stale) {
        measuring->measurement = job->measurement;
        job->measurement = NULL;
        tr_stream_set_override(stream, tr_measurement_process, measuring->measurement);
    }
    return TR_OK;
}

static void replace(tr_session *session, bool makes)
{
    static const tr_task_type type = {sizeof(measuring_task), make, release, .finish = adopt};
    tr_measuring *const measuring = &session->measuring;
    measuring_task job = {.measurement = measuring->measurement, .makes = makes};

    job.settings = settings_in_use(measuring);
    job.device = session->link->state;
    if (session->link->stream) {
        tr_stream_set_override(session->link->stream, NULL, NULL);
    }
    measuring->measurement = NULL;
    measuring->opening = session->connection.openings;
    measuring->is_stale = !makes;
    tr_queue_start(&session->queue, &type, TR_LANE_MEASURING, &job, NULL);
}

/*
 * Measuring takes a longer period than playing, unless --block has chosen one. PipeWire is not
 * opened again to measure, since that would drop the cables patched by hand.
 */
static void suit_buffers(tr_session *session, bool ample)
{
    const tr_link *const link = session->link;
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

void tr_measuring_serve(tr_session *session)
{
    tr_measuring *const measuring = &session->measuring;
    const tr_link *const link = session->link;

    if (!tr_clients_find(&session->queue.clients, measuring->client)) {
        measuring->client = TR_NO_CLIENT;
    }

    const bool is_on = measuring->client != TR_NO_CLIENT;

    if (!link->host || measuring->opening != session->connection.openings) {
        measuring->is_stale |=
            measuring->now.phase == TR_PHASE_IDLE || measuring->now.phase == TR_PHASE_READY;
        tr_measuring_stop(measuring);
    }
    if (link->host && measuring->has_ample_buffers != is_on) {
        suit_buffers(session, is_on);
    }
    measuring->has_input = link->state.backend != TR_BACKEND_CLOCK && link->state.in_count > 0;
    if (measuring->is_stale) {
        measuring->refusal = session->connection.trouble;
    }
    measuring->starts &= is_on;

    const bool is_due =
        is_on && measuring->is_stale && link->host && !session->queue.lanes[TR_LANE_MEASURING];

    if (is_due || (measuring->measurement && (measuring->is_stale || !is_on))) {
        replace(session, is_due);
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

tr_status tr_do_measure(tr_session *session, tr_request *request, tr_error *error)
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

    TR_TRY(tr_choice_parse(tr_take_word(&request->words), STEPS, &step, error));

    const bool was_on = measuring->client != TR_NO_CLIENT;

    /* The mode ends with the screen that gave its last step. */
    if (was_on || step == ON) {
        measuring->client = request->sender.client;
    }
    if (step == ON && !was_on) {
        measuring->is_stale = true;
        tr_session_thaw(session);
        tr_player_panic(session->link->player);
    } else if (step == OFF) {
        measuring->client = TR_NO_CLIENT;
    } else if (step == TURN) {
        return turn_option(measuring, request->words, error);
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
        return tr_load(session, TR_LOAD_RESPONSE, path, error);
    }
    return TR_OK;
}

static json_t *options_of(const tr_measure_settings *settings)
{
    json_t *const options = json_array();
    char text[TR_QUANTITY_SIZE];

    for (tr_option i = 0; (int)i < tr_option_count(settings); ++i) {
        json_array_append_new(
            options, TR_JSON_OBJECT({"label", tr_json_text(tr_options[i].label)},
                                    {"summary", tr_json_text(tr_options[i].summary)},
                                    {"text", tr_json_text(tr_option_text(settings, i, text))}));
    }
    return options;
}

/* Each figure's text and grade, and why the doubtful ones are so. */
static json_t *band_of(const tr_band_figures *band)
{
    json_t *const figures = json_array();
    char text[TR_FIGURE_TEXT_SIZE];
    char remark[TR_REMARK_SIZE];

    for (tr_figure_id id = 0; id <= TR_FIGURE_RANGE; ++id) {
        json_array_append_new(
            figures,
            TR_JSON_OBJECT({"text", tr_json_text(tr_figure_text(id, band->figure[id].value, text))},
                           {"grade", tr_json_count(band->figure[id].grade)},
                           {"remark", tr_json_text(tr_figure_remark(band, id, remark))}));
    }
    return TR_JSON_OBJECT({"hz", tr_json_count(band->nominal_hz)}, {"figures", figures});
}

json_t *tr_measuring_describe(const tr_measuring *measuring, float peaks[TR_HOST_MAX_CHANNELS])
{
    const tr_measure_snapshot *const now = &measuring->now;
    const tr_channel_analysis *const channel = now->analysis ? now->analysis->channel : NULL;
    const tr_measure_settings settings = settings_in_use(measuring);

    if (measuring->client == TR_NO_CLIENT) {
        return json_null();
    }

    json_t *const inputs = tr_json_numbers(peaks, now->inputs);
    json_t *const remarks = json_array();
    json_t *const bands = json_array();

    memset(peaks, 0, now->inputs * sizeof *peaks);
    for (size_t i = 0; i < now->remark_count; ++i) {
        json_array_append_new(remarks,
                              TR_JSON_OBJECT({"text", tr_json_text(now->remarks[i].text)},
                                             {"warning", json_boolean(now->remarks[i].warning)}));
    }
    for (size_t i = 0; channel && i <= channel->bands; ++i) {
        json_array_append_new(bands, band_of(i == 0 ? &channel->broadband : &channel->band[i - 1]));
    }
    return TR_JSON_OBJECT(
        {"phase", tr_json_count(now->phase)}, {"activity", tr_json_text(now->activity)},
        {"advice", tr_json_text(now->advice)}, {"progress", tr_json_number(now->progress)},
        {"remaining_s", tr_json_number(now->remaining_s)}, {"verdict", tr_json_count(now->verdict)},
        {"noise_db", tr_json_number(now->noise_db)},
        {"check_peak_db", tr_json_number(now->check_peak_db)},
        {"expected_range_db", tr_json_number(now->expected_range_db)},
        {"failure", tr_json_text(now->failure ? now->failure->message : NULL)},
        {"response", tr_json_text(now->path)}, {"recording", tr_json_text(now->recording_path)},
        {"sweep", tr_json_text(now->sweep_path)},
        {"channels", tr_json_count(channel ? now->analysis->channels : 0)},
        {"sweeps", json_boolean(settings.method == TR_METHOD_SWEEP)},
        {"has_input", json_boolean(measuring->has_input)}, {"options", options_of(&settings)},
        {"peaks", inputs}, {"remarks", remarks}, {"bands", bands});
}
