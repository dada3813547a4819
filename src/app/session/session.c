#include "app/session/session.h"

#include "app/commands/commands.h"
#include "app/control/control.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "app/session/stop_signals.h"
#include "files/audio/whole_file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* Clients, pedals, finished jobs and a device's faults wake this thread. Only a stall does not. */
static const double IDLE_LOOK_S = 1.0;
static const double BUSY_LOOK_S = 0.05; /* while something is due by the clock */
static const double LOAD_SMOOTHING_S = 1.0;
static const double SAVING_PATIENCE_S = 60.0;

/* With the window, a reading has settled within a third of a second. */
static const double TUNER_LOOK_S = 0.04;

enum {
    OWN_FDS = 3,
    TUNER_PIECE_FRAMES = 2048,
};

static tr_status pass_on(const tr_error *fault, tr_error *error)
{
    return fault->status == TR_OK ? TR_OK : tr_fail(error, fault->status, "%s", fault->message);
}

static void hear_fault(void *session, const char *message)
{
    tr_session_say(session, TR_SAY_FAILURE, "%s", message);
}

/* Of two instances with one name, only the first can be reached and stores its run. */
static tr_status take_name(tr_session *session, const tr_session_setup *setup, tr_error *error)
{
    tr_error fault;

    if (setup->name && strcmp(setup->name, TR_DEFAULT_INSTANCE) != 0) {
        snprintf(session->instance, sizeof session->instance, "%s", setup->name);
    }
    if (!setup->name || tr_control_socket_open(setup->name, &session->socket, &fault) == TR_OK) {
        return TR_OK;
    }
    tr_control_socket_close(&session->socket);
    if (fault.status != TR_ERR_LIMIT) {
        tr_notify(&session->notices, "'tailroom ctl' cannot reach this run: %s", fault.message);
        return TR_OK;
    }
    if (setup->name_required) {
        return tr_fail(error, fault.status,
                       "%s; 'tailroom attach' shows it, or choose another --name", fault.message);
    }
    tr_notify(&session->notices,
              "another tailroom is running, so 'tailroom ctl' and 'tailroom attach' reach that "
              "one%s; give each its own --name",
              setup->remembers ? " and this run is not stored" : "");
    session->last_run.is_kept = false;
    return TR_OK;
}

/* Takes what is meant for the sequencer out of the device's config. */
static tr_status open_midi(tr_session *session, const tr_session_setup *setup,
                           tr_host_config *device, tr_error *error)
{
    const tr_notices faults = {hear_fault, session};
    tr_midi_input *const midi = &session->midi;
    tr_error fault;

    midi->channel = setup->midi_channel;
    midi->sequencer = tr_sequencer_new(tr_host_client_name(device), &session->notices);
    if (!midi->sequencer) {
        return tr_fail_memory(error);
    }
    if (tr_midi_file_read(session->instance, &session->foot, &faults, &fault) != TR_OK) {
        session->foot.mapping_count = session->foot.set_list_count = 0;
        tr_notify(&faults, "MIDI mappings are off: %s", fault.message);
    }
    tr_set_list_check(&session->foot, &session->notices);
    if (!tr_sequencer_is_meant(midi->sequencer, device->midi, device->backend)) {
        return TR_OK;
    }
    if (tr_sequencer_check(midi->sequencer, device->midi, &fault) != TR_OK) {
        if (!setup->wait) {
            return tr_fail(error, fault.status, "--midi: %s", fault.message);
        }
        tr_notify(&session->notices, "waiting for a pedal: %s", fault.message);
    }
    tr_sequencer_choose(midi->sequencer, device->midi);
    *device->midi = '\0';
    return TR_OK;
}

static tr_status load_first_sound(tr_session *session, const tr_session_setup *setup,
                                  tr_error *error)
{
    const tr_rig rig = setup->rig ? *setup->rig : (tr_rig){0};
    tr_sound sound = {0};

    memcpy(session->rig.values, rig.values, sizeof rig.values);
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        sound.patch = tr_patch_copy_or_empty(rig.patches[slot]);
        TR_TRY(sound.patch ? tr_history_load(&session->history, slot, &sound, TR_NO_CLIENT, error)
                           : tr_fail_memory(error));
    }
    if (!setup->patch) {
        TR_TRY(tr_sound_read(TR_DEFAULT_PRESET, false, &session->notices, &sound, NULL, error));
    } else if (!(sound.patch = tr_patch_copy(setup->patch))) {
        return tr_fail_memory(error);
    } else if (setup->origin) {
        tr_sound_set_origin(&sound, setup->origin);
    }
    return tr_session_load(session, TR_SLOT_EFFECT, &sound, TR_NO_CLIENT, error);
}

static tr_status set_up(tr_session *session, const tr_session_setup *setup, tr_error *error)
{
    tr_route route = {.device = setup->device, .source.demo = setup->demo};

    TR_TRY(tr_queue_open(&session->queue, session, error));
    TR_TRY(take_name(session, setup, error));
    memcpy(route.device.client_name, session->instance, sizeof session->instance);
    route.device.needs_device |= setup->wait;
    route.device.midi_may_be_absent = setup->wait;
    TR_TRY(open_midi(session, setup, &route.device, error));
    TR_TRY(load_first_sound(session, setup, error));
    tr_resume_start(session, setup->given, setup->resumes, &route.device);
    if (setup->play_path) {
        snprintf(route.source.path, sizeof route.source.path, "%s", setup->play_path);
        TR_TRY(tr_audio_read(setup->play_path, &session->notices, &route.source.loop, error));
    }

    const tr_write_options take = {.force = setup->force, .recording = true};
    tr_status status =
        setup->record_path ? tr_audio_writer_check(setup->record_path, &take, error) : TR_OK;

    status = status == TR_OK ? tr_connection_open(session, &route, setup->wait, error) : status;
    tr_audio_free(route.source.loop);
    TR_TRY(status);
    tr_resume_offer(session, setup->given);
    tr_recording_serve(session);
    tr_queue_await(&session->queue, TR_LANE_RECORDING, TR_LANE_RECORDING, HUGE_VAL);
    return pass_on(&session->recording.fault, error);
}

/* The name is given up last, so that the next instance finds the device free and the run stored. */
static void free_session(tr_session *session)
{
    tr_ready_songs_clear(session);
    tr_queue_close(&session->queue);
    tr_connection_free(session);
    tr_last_run_release(&session->last_run);
    tr_sequencer_free(session->midi.sequencer);
    tr_pitch_free(session->tuner.pitch);
    tr_history_clear(&session->history);
    tr_patch_free(session->draft);
    tr_control_socket_close(&session->socket);
    tr_server_hang_up(&session->queue.clients);
    free(session);
}

tr_status tr_session_open(const tr_session_setup *setup, tr_session **session, tr_error *error)
{
    tr_session *const made = calloc(1, sizeof(tr_session));

    *session = NULL;
    if (!made) {
        close(setup->console_fd);
        return tr_fail_memory(error);
    }
    made->socket = TR_NO_CONTROL_SOCKET;
    made->notices = (tr_notices){tr_session_hear, made};
    made->raw = setup->raw;
    made->last_run.is_kept = setup->remembers;
    made->recording = (tr_recording){.first_path = setup->record_path, setup->force};
    made->measuring = (tr_measuring){
        setup->measuring ? TR_CONSOLE : TR_NO_CLIENT,
        setup->measuring ? *setup->measuring : tr_measure_defaults(),
        setup->measured,
        .is_stale = true,
    };
    tr_clients_add(&made->queue.clients, setup->console_fd, setup->console);
    if (setup->notice && *setup->notice) {
        tr_session_hear(made, setup->notice);
    }

    const tr_status status = set_up(made, setup, error);

    if (status != TR_OK) {
        free_session(made);
        return status;
    }
    made->queue.phase = TR_RUNNING;
    *session = made;
    return TR_OK;
}

tr_status tr_session_close(tr_session *session, tr_error *error)
{
    tr_queue *const queue = &session->queue;

    queue->phase = TR_CLOSING;
    tr_queue_cancel(queue, "the instance has ended");

    /* A device's task has a patience of its own, and uses what is about to be freed. */
    tr_queue_await(queue, TR_LANE_DEVICE, TR_LANE_DEVICE, HUGE_VAL);
    tr_last_run_serve(session);
    session->measuring.client = TR_NO_CLIENT;
    tr_connection_close(session);
    tr_measuring_serve(session);
    tr_recording_stop(session, NULL);
    if (!tr_queue_await(queue, TR_LANE_DEVICE, TR_LANE_AUTOSAVE, SAVING_PATIENCE_S)) {
        tr_error_set(&session->recording.fault, TR_ERR_FILE,
                     "the disk took nothing for %.0f s, so what was being saved may be missing",
                     SAVING_PATIENCE_S);
    }

    const tr_status status = pass_on(&session->recording.fault, error);

    free_session(session);
    return status;
}

static void take_meters(tr_session *session)
{
    const tr_link *const link = session->link;
    tr_clients *const clients = &session->queue.clients;
    tr_meters meters = {0};

    tr_engine_take_meters(tr_player_engine(link->player), &meters);
    if (!link->stream || meters.audio_s == 0.0) {
        return;
    }
    session->load += (1.0 - exp(-meters.audio_s / LOAD_SMOOTHING_S)) *
                     (tr_stream_take_busy_s(link->stream) / meters.audio_s - session->load);
    session->queue.changes += meters.tails != session->meters.tails;
    tr_meters_add(&session->meters, &meters);
    for (size_t i = 0; i < clients->count; ++i) {
        tr_meters_add(&clients->all[i].feed.meters, &meters);
    }
}

/* What the engine holds when a reading starts is from an earlier mute, and is passed over. */
static void serve_tuner(tr_session *session)
{
    tr_tuner *const tuner = &session->tuner;
    tr_engine *const engine = tr_player_engine(session->link->player);
    const double rate_hz = session->link->state.rate_hz;
    const double before_hz = tuner->hz;
    float piece[TUNER_PIECE_FRAMES];

    if (!tuner->on || tuner->rate_hz != rate_hz) {
        tr_pitch_free(tuner->pitch);
        *tuner = (tr_tuner){tuner->on, .rate_hz = rate_hz};
    }
    if (!tuner->on) {
        return;
    }
    for (size_t frames = 0; (frames = tr_engine_take_input(engine, piece, TR_COUNT(piece))) > 0;) {
        if (tuner->pitch) {
            tr_pitch_feed(tuner->pitch, piece, frames);
            tuner->unread_frames += frames;
        }
    }
    if (!tuner->pitch) {
        tr_pitch_new(rate_hz, &tuner->pitch, NULL);
    } else if (tuner->unread_frames >= tr_frames(TUNER_LOOK_S / 2.0, rate_hz)) {
        tuner->unread_frames = 0;
        tuner->hz = fmax(tr_pitch_read_hz(tuner->pitch), 0.0);
    }
    session->queue.changes += tuner->hz != before_hz;
    session->idle_s = fmin(session->idle_s, TUNER_LOOK_S);
}

bool tr_session_serve(tr_session *session, double longest_s)
{
    tr_queue *const queue = &session->queue;
    struct pollfd fds[OWN_FDS + TR_SERVER_FDS] = {
        {session->connection.wakeup.fd, POLLIN, 0},
        {queue->jobs.wake_fd, POLLIN, 0},
        {tr_sequencer_fd(session->midi.sequencer), POLLIN, 0},
    };
    const size_t count = tr_server_prepare(&queue->clients, session->socket.fd, fds + OWN_FDS);

    poll(fds, OWN_FDS + count, (int)ceil(1000.0 * fmin(session->idle_s, longest_s)));
    eventfd_read(session->connection.wakeup.fd, &(eventfd_t){0});
    take_meters(session);
    tr_connection_watch(session);

    tr_server_serve(queue, fds + OWN_FDS);
    tr_midi_serve(session);
    session->idle_s = fmin(tr_queue_serve(queue), IDLE_LOOK_S);
    tr_midi_catch_up(session);

    tr_measuring_serve(session);
    tr_recording_serve(session);
    serve_tuner(session);
    if (tr_connection_update(session) || tr_queue_is_loading(queue) || *session->learning.target ||
        session->measuring.client != TR_NO_CLIENT) {
        session->idle_s = fmin(session->idle_s, BUSY_LOOK_S);
    }
    tr_ready_songs_serve(session);
    tr_last_run_serve(session);
    tr_feed_watchers(session);
    return !session->quit && !tr_stop_requested() &&
           !tr_client_is_over(tr_clients_find(&queue->clients, TR_CONSOLE));
}
