#include "files/audio/whole_file.h"

#include "base/maths.h"

enum {
    FIRST_GUESS_FRAMES = 1 << 16
};

static tr_status read_to_end(tr_audio_reader *reader, double max_s, tr_audio **audio,
                             tr_error *error)
{
    const tr_audio_info *const info = tr_audio_reader_info(reader);
    const char *const name = tr_audio_reader_name(reader);
    const size_t memory_frames = ((size_t)TR_MAX_AUDIO_MIB << 20) / sizeof(float) / info->channels;
    const size_t limit = (size_t)fmin(ceil(max_s * info->rate_hz), (double)memory_frames);
    const size_t most_frames = tr_min_size(limit + 1, memory_frames);
    const size_t capacity =
        info->frames ? info->frames : tr_min_size(FIRST_GUESS_FRAMES, most_frames);
    size_t used = 0;

    if (info->frames > limit) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "%s: it is %.1f s long, and the limit is %.0f s; cut it shorter", name,
                       (double)info->frames / info->rate_hz, (double)limit / info->rate_hz);
    }
    TR_TRY(tr_audio_new(info->rate_hz, info->channels, capacity, audio, error));
    for (;;) {
        float *rest[TR_MAX_CHANNELS];
        size_t got = 0;
        tr_audio *grown;

        for (size_t c = 0; c < info->channels; ++c) {
            rest[c] = (*audio)->samples[c] + used;
        }
        TR_TRY(tr_audio_reader_read(reader, rest, (*audio)->frames - used, &got, error));
        used += got;
        if (info->frames > 0 || used < (*audio)->frames) {
            (*audio)->frames = used;
            return TR_OK;
        }
        if (used == most_frames) {
            return tr_fail(error, TR_ERR_LIMIT,
                           "%s: it is longer than the limit of %.0f s; cut it shorter", name,
                           (double)limit / info->rate_hz);
        }
        TR_TRY(tr_audio_slice(*audio, 0, tr_min_size(2 * used, most_frames), &grown, error));
        tr_audio_free(*audio);
        *audio = grown;
    }
}

static tr_status check_samples(const tr_audio *audio, const char *name, tr_error *error)
{
    if (audio->frames == 0) {
        return tr_fail(error, TR_ERR_SIGNAL, "%s: it holds no samples; export it again", name);
    }
    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = 0; i < audio->frames; ++i) {
            if (!isfinite(audio->samples[c][i])) {
                return tr_fail(error, TR_ERR_SIGNAL,
                               "%s: channel %zu holds %s at %.3f s; repair it, or export it again",
                               name, c + 1, isnan(audio->samples[c][i]) ? "NaN" : "infinity",
                               (double)i / audio->rate_hz);
            }
        }
    }
    return TR_OK;
}

tr_status tr_audio_read_all(tr_audio_reader *reader, double max_s, tr_audio **audio,
                            tr_error *error)
{
    *audio = NULL;

    tr_status status = read_to_end(reader, max_s, audio, error);

    if (status == TR_OK) {
        status = check_samples(*audio, tr_audio_reader_name(reader), error);
    }
    if (status != TR_OK) {
        tr_audio_free(*audio);
        *audio = NULL;
    }
    return status;
}

tr_status tr_audio_file_read(const char *path, double max_s, const tr_notices *notices,
                             tr_audio_file *file, tr_error *error)
{
    tr_audio_reader *reader;

    file->audio = NULL;
    TR_TRY(tr_audio_reader_open(path, notices, &reader, error));
    file->info = *tr_audio_reader_info(reader);

    const tr_status status = tr_audio_read_all(reader, max_s, &file->audio, error);

    tr_audio_reader_free(reader);
    return status;
}

tr_status tr_audio_read(const char *path, const tr_notices *notices, tr_audio **audio,
                        tr_error *error)
{
    tr_audio_file file;
    const tr_status status = tr_audio_file_read(path, HUGE_VAL, notices, &file, error);

    *audio = file.audio;
    return status;
}

tr_status tr_audio_write(const char *path, const tr_audio *audio, const tr_write_options *options,
                         tr_error *error)
{
    tr_write_options sized = *options;
    tr_audio_writer *writer;

    sized.most_frames = audio->frames;
    TR_TRY(tr_audio_writer_open(path, audio->rate_hz, audio->channels, &sized, &writer, error));

    const tr_status status =
        tr_audio_writer_write(writer, (const float *const *)audio->samples, audio->frames, error);

    if (status != TR_OK) {
        tr_audio_writer_abort(writer);
        return status;
    }
    return tr_audio_writer_finish(writer, error);
}
