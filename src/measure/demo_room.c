#include "measure/demo_room.h"

#include "acoustics/sweep/simulated_room.h"
#include "base/cpu.h"
#include "base/maths.h"
#include "base/random.h"
#include "dsp/convolver/convolver.h"

#include <stdlib.h>
#include <string.h>

enum {
    LATENCY_FRAMES = 256
};

static const double ROOM_GAIN = 0.25;
static const double NOISE_PEAK = 3e-5;
static const double CLAP_AFTER_S = 1.0;
static const float CLAP_PEAK = 6.0F;

struct tr_demo_room {
    tr_convolver *convolver;
    tr_random random;
    size_t clap_delay;
    atomic_size_t until_clap; /* frames; 0 when none is coming */
    size_t at;                /* in `loudspeaker`, which is a delay line */
    float loudspeaker[LATENCY_FRAMES];
    float microphone[TR_SIDES][LATENCY_FRAMES];
};

tr_status tr_demo_room_new(double rate_hz, tr_demo_room **room, tr_error *error)
{
    const tr_convolver_spec spec = {.block_frames = LATENCY_FRAMES};
    tr_audio *response = NULL;

    *room = calloc(1, sizeof(tr_demo_room));
    if (!*room) {
        return tr_fail_memory(error);
    }
    (*room)->clap_delay = tr_frames(CLAP_AFTER_S, rate_hz);

    tr_status status = tr_simulated_room(rate_hz, &response, error);

    if (status == TR_OK) {
        tr_audio_scale(response, ROOM_GAIN);
        status = tr_convolver_new(&spec, response, &(*room)->convolver, error);
    }
    tr_audio_free(response);
    if (status != TR_OK) {
        free(*room);
        *room = NULL;
    }
    return status;
}

void tr_demo_room_free(tr_demo_room *room)
{
    if (room) {
        tr_convolver_free(room->convolver);
        free(room);
    }
}

void tr_demo_room_clap(tr_demo_room *room)
{
    atomic_store(&room->until_clap, room->clap_delay);
}

TR_REALTIME static void listen(tr_demo_room *room, float *sound, size_t frames)
{
    const size_t until_clap = atomic_load(&room->until_clap);

    if (until_clap > 0) {
        sound[0] += until_clap <= frames ? CLAP_PEAK : 0.0F;
        atomic_store(&room->until_clap, until_clap - tr_min_size(until_clap, frames));
    }
    tr_convolver_run(room->convolver, (const float *[]){sound, sound},
                     (float *[]){room->microphone[0], room->microphone[1]}, frames);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = 0; i < frames; ++i) {
            room->microphone[side][i] +=
                (float)tr_random_between(&room->random, -NOISE_PEAK, NOISE_PEAK);
        }
    }
}

TR_REALTIME void tr_demo_room_run(tr_demo_room *room, tr_player_recorder *recorder, size_t frames)
{
    const uint64_t mode = tr_denormals_flush();

    while (frames > 0) {
        const tr_host_cycle cycle = {.in = {room->microphone[0], room->microphone[1]},
                                     .out = {room->loudspeaker + room->at},
                                     .in_count = TR_SIDES,
                                     .out_count = 1,
                                     .frames = tr_min_size(frames, LATENCY_FRAMES - room->at)};

        listen(room, cycle.out[0], cycle.frames);
        memset(cycle.out[0], 0, cycle.frames * sizeof(float));
        tr_player_recorder_run(recorder, &cycle);
        room->at = (room->at + cycle.frames) % LATENCY_FRAMES;
        frames -= cycle.frames;
    }
    tr_denormals_restore(mode);
}
