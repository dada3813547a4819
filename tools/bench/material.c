#include "material.h"

#include "base/maths.h"
#include "base/random.h"
#include "files/audio/whole_file.h"
#include "table.h"

static const double NOISE_LEVEL = 0.05;
static const double DECAY_DB = 60.0;
static const double DIRECT_OVER_NOISE = 10.0;

tr_audio *new_noise(double seconds)
{
    const size_t frames = tr_frames(seconds, RATE_HZ);
    tr_random random = tr_random_seeded(frames);
    tr_audio *noise = NULL;
    tr_error error;

    insist(tr_audio_new(RATE_HZ, TR_SIDES, frames, &noise, &error), &error);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = 0; i < frames; ++i) {
            noise->samples[side][i] = (float)(NOISE_LEVEL * tr_random_normal(&random));
        }
    }
    return noise;
}

tr_audio *new_room(double seconds)
{
    tr_audio *const room = new_noise(seconds);
    const double step = tr_db_to_gain(-DECAY_DB / (double)room->frames);
    double energy = 0.0;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        float *const samples = room->samples[side];
        double gain = 1.0;

        samples[0] = (float)(DIRECT_OVER_NOISE * NOISE_LEVEL);
        for (size_t i = 0; i < room->frames; ++i, gain *= step) {
            samples[i] *= (float)gain;
            energy += tr_square((double)samples[i]) / TR_SIDES;
        }
    }
    tr_audio_scale(room, 1.0 / sqrt(energy));
    return room;
}

void write_noise(const char *path, unsigned seconds)
{
    const tr_write_options options = {.force = true, .most_frames = (size_t)seconds * RATE_HZ};
    tr_audio *const second = new_noise(1.0);
    const float *const sides[TR_SIDES] = {second->samples[0], second->samples[1]};
    tr_audio_writer *writer = NULL;
    tr_error error;

    insist(tr_audio_writer_open(path, RATE_HZ, TR_SIDES, &options, &writer, &error), &error);
    for (unsigned i = 0; i < seconds; ++i) {
        insist(tr_audio_writer_write(writer, sides, second->frames, &error), &error);
    }
    insist(tr_audio_writer_finish(writer, &error), &error);
    tr_audio_free(second);
}

void write_room(const char *path, double seconds)
{
    tr_audio *const room = new_room(seconds);
    tr_error error;

    insist(tr_audio_write(path, room, &(tr_write_options){.force = true}, &error), &error);
    tr_audio_free(room);
}
