#include "files/audio/writer.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "files/audio/byte_sink.h"
#include "files/audio/container.h"
#include "files/audio/interleave.h"
#include "files/audio/quantiser.h"
#include "files/audio/wav_header.h"

#include <stdlib.h>

enum {
    BUFFER_SAMPLES = 1 << 15,
    PLAIN_WAV_BYTES = INT32_MAX, /* some programs read the sizes as signed */
};

struct tr_audio_writer {
    tr_byte_sink sink;
    SNDFILE *file;
    tr_container container;
    const tr_notices *notices;
    const char *level_flag;
    bool recording;
    double rate_hz;
    size_t channels;
    size_t frames_written;
    size_t frames_waiting; /* in the buffer */
    tr_quantiser quantisers[TR_MAX_CHANNELS];
    union {
        float floats[BUFFER_SAMPLES];
        int32_t integers[BUFFER_SAMPLES];
    } buffer;
};

tr_status tr_audio_writer_check(const char *path, const tr_write_options *options, tr_error *error)
{
    tr_container container;

    TR_TRY(tr_container_choose(path, options, &container, error));
    return tr_output_check(path, options->force, error);
}

static tr_status start_stream(tr_audio_writer *writer, SF_INFO *info, const char *comment,
                              tr_error *error)
{
    tr_output *const output = writer->sink.output;

    if (tr_output_is_terminal(output)) {
        return tr_fail(error, TR_ERR_VALUE, "%s is a terminal; pipe the audio on, or name a file",
                       tr_output_name(output));
    }
    if (writer->container.type != SF_FORMAT_WAV) {
        return tr_fail(error, TR_ERR_VALUE, "cannot write %s: a pipe takes only WAV; name it .wav",
                       tr_output_name(output));
    }

    writer->container.max_bytes = INT64_MAX;
    info->format |= SF_FORMAT_RAW | SF_ENDIAN_LITTLE;
    TR_TRY(tr_wav_start_stream(output, info, comment, error));
    return tr_byte_sink_encode(&writer->sink, info, &writer->file, error);
}

/* Ogg and MP3 open without this, and libsndfile would put a second header into them. */
static void update_header(tr_audio_writer *writer)
{
    if (writer->container.type != SF_FORMAT_OGG && writer->container.type != SF_FORMAT_MPEG) {
        sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    }
}

/* WAV of unknown length starts as RF64, which libsndfile turns back into WAV if it stays small. */
static int wav_variant(tr_audio_writer *writer, const tr_write_options *options)
{
    const double most_bytes =
        (double)options->most_frames * (double)(writer->channels * sizeof(float));

    if (options->most_frames == 0 || most_bytes > PLAIN_WAV_BYTES) {
        writer->container.max_bytes = INT64_MAX;
        return SF_FORMAT_RF64;
    }
    return options->ambisonic ? SF_FORMAT_WAVEX : SF_FORMAT_WAV;
}

static tr_status start_file(tr_audio_writer *writer, SF_INFO *info, const tr_write_options *options,
                            tr_error *error)
{
    const bool is_wav = writer->container.type == SF_FORMAT_WAV;
    const int type = is_wav ? wav_variant(writer, options) : writer->container.type;

    info->format |= type;
    TR_TRY(tr_byte_sink_encode(&writer->sink, info, &writer->file, error));

    /* A PEAK chunk holds the time. RF64 has none, and asking to leave it out would add one. */
    if (type != SF_FORMAT_RF64) {
        sf_command(writer->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    } else if (is_wav) {
        sf_command(writer->file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    }
    if (options->ambisonic) {
        sf_command(writer->file, SFC_WAVEX_SET_AMBISONIC, NULL, SF_AMBISONIC_B_FORMAT);
    }
    if (options->comment && *options->comment) {
        sf_set_string(writer->file, SF_STR_COMMENT, options->comment);
    }
    update_header(writer);
    return tr_byte_sink_status(&writer->sink, error);
}

static tr_status start(tr_audio_writer *writer, const char *path, const tr_write_options *options,
                       tr_error *error)
{
    tr_output **const output = &writer->sink.output;

    TR_TRY(tr_container_choose(path, options, &writer->container, error));
    TR_TRY(options->recording ? tr_output_open_lasting(path, options->force, output, error)
                              : tr_output_open(path, options->force, output, error));

    for (size_t c = 0; c < writer->channels; ++c) {
        writer->quantisers[c] = tr_quantiser_for(tr_sample_bits(writer->container.format), c);
    }

    SF_INFO info = {.samplerate = (int)lround(writer->rate_hz),
                    .channels = (int)writer->channels,
                    .format = writer->container.subtype};

    return tr_output_can_seek(*output) ? start_file(writer, &info, options, error)
                                       : start_stream(writer, &info, options->comment, error);
}

tr_status tr_audio_writer_open(const char *path, double rate_hz, size_t channels,
                               const tr_write_options *options, tr_audio_writer **writer,
                               tr_error *error)
{
    *writer = NULL;
    if (channels < 1 || channels > TR_MAX_CHANNELS) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "cannot write %s: %zu channels, and the limit is 1 to %d", path, channels,
                       TR_MAX_CHANNELS);
    }

    tr_audio_writer *const made = calloc(1, sizeof(tr_audio_writer));

    if (!made) {
        return tr_fail_memory(error);
    }
    made->notices = options->notices;
    made->level_flag = options->level_flag;
    made->recording = options->recording;
    made->rate_hz = rate_hz;
    made->channels = channels;

    const tr_status status = start(made, path, options, error);

    if (status != TR_OK) {
        tr_audio_writer_abort(made);
        return status;
    }
    *writer = made;
    return TR_OK;
}

static tr_status encode_waiting(tr_audio_writer *writer, tr_error *error)
{
    const char *const name = tr_output_name(writer->sink.output);
    const sf_count_t frames = (sf_count_t)writer->frames_waiting;

    writer->frames_waiting = 0;
    if (writer->sink.length > writer->container.max_bytes - (int64_t)sizeof writer->buffer) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "cannot write %s: this kind of file ends at 4 GiB; use .wav or .flac", name);
    }

    const sf_count_t written = writer->container.format == TR_SAMPLES_FLOAT
                                   ? sf_writef_float(writer->file, writer->buffer.floats, frames)
                                   : sf_writef_int(writer->file, writer->buffer.integers, frames);

    writer->frames_written += written > 0 ? (size_t)written : 0;
    if (writer->recording) {
        update_header(writer);
    }
    TR_TRY(tr_byte_sink_status(&writer->sink, error));
    if (written != frames) {
        return tr_fail(error, TR_ERR_FILE, "cannot write %s: %s", name, sf_strerror(writer->file));
    }
    return TR_OK;
}

static tr_status flush(tr_audio_writer *writer, tr_error *error)
{
    const tr_status status = writer->frames_waiting ? encode_waiting(writer, error) : TR_OK;
    const char *const kept = tr_output_working_path(writer->sink.output);

    if (status != TR_OK && error && *kept && writer->frames_written > 0) {
        tr_error_set(error, status, "%s. The first %.1f s are kept in %s", error->message,
                     (double)writer->frames_written / writer->rate_hz, kept);
    }
    return status;
}

static void interleave(tr_audio_writer *writer, const float *const *samples, size_t start,
                       size_t frames)
{
    const size_t first = writer->frames_waiting * writer->channels;

    if (writer->container.format == TR_SAMPLES_FLOAT) {
        tr_interleave(samples, start, writer->channels, frames, writer->buffer.floats + first);
        return;
    }
    for (size_t c = 0; c < writer->channels; ++c) {
        tr_quantise(&writer->quantisers[c], samples[c] + start, writer->buffer.integers + first + c,
                    writer->channels, frames);
    }
}

/* Encoders get blocks of one size, so that the file does not depend on the caller's. */
tr_status tr_audio_writer_write(tr_audio_writer *writer, const float *const *samples, size_t frames,
                                tr_error *error)
{
    const size_t capacity = BUFFER_SAMPLES / writer->channels;

    for (size_t done = 0; done < frames;) {
        const size_t count = tr_min_size(frames - done, capacity - writer->frames_waiting);

        interleave(writer, samples, done, count);
        writer->frames_waiting += count;
        done += count;
        if (writer->frames_waiting == capacity) {
            TR_TRY(flush(writer, error));
        }
    }

    /* What reads a pipe may be waiting to play it. */
    const bool at_once = writer->recording || !tr_output_can_seek(writer->sink.output);

    return at_once ? flush(writer, error) : TR_OK;
}

static void report_clipping(const tr_audio_writer *writer)
{
    size_t clipped = 0;
    float peak = 0.0F;

    for (size_t c = 0; c < writer->channels; ++c) {
        clipped += writer->quantisers[c].clipped;
        peak = fmaxf(peak, writer->quantisers[c].peak);
    }

    const double over_db = fmax(tr_gain_to_db((double)peak), 0.1);

    if (clipped > 0) {
        tr_notify(
            writer->notices,
            "%s: %zu sample%s clipped, by up to %.1f dB; lower the level by that much%s%s, or "
            "write float samples to a WAV file",
            tr_output_name(writer->sink.output), clipped, clipped == 1 ? "" : "s", over_db,
            writer->level_flag ? " with " : "", writer->level_flag ? writer->level_flag : "");
    }
}

tr_status tr_audio_writer_finish(tr_audio_writer *writer, tr_error *error)
{
    tr_status status = flush(writer, error);

    sf_close(writer->file);
    writer->file = NULL;
    if (status == TR_OK) {
        status = tr_byte_sink_status(&writer->sink, error);
    }
    if (status == TR_OK) {
        report_clipping(writer);
        status = tr_output_finish(writer->sink.output, error);
        writer->sink.output = NULL;
    }
    tr_audio_writer_abort(writer);
    return status;
}

void tr_audio_writer_abort(tr_audio_writer *writer)
{
    if (!writer) {
        return;
    }
    if (writer->file) {
        sf_close(writer->file);
    }
    if (writer->frames_written > 0) {
        tr_output_leave(writer->sink.output);
    } else {
        tr_output_abort(writer->sink.output);
    }
    free(writer);
}
