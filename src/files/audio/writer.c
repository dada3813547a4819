#include "files/audio/writer.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "files/audio/quantiser.h"
#include "files/audio/sndfile_open.h"
#include "files/text/output_file.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BUFFER_SAMPLES = 1 << 15,
    WAV_PCM = 1,
    WAV_FLOAT = 3,
    WAV_FORMAT_BYTES = 16,       /* float adds a two-byte count of further bytes */
    WAV_CHUNK_BYTES = 8,         /* of a chunk's own header */
    PLAIN_WAV_BYTES = INT32_MAX, /* some programs read the sizes as signed */
};

/* Places in the header of an Ogg page, from RFC 3533. */
enum {
    OGG_SERIAL_AT = 14,
    OGG_CHECKSUM_AT = 22,
    OGG_SEGMENTS_AT = 27, /* their count comes just before */
};

static const uint32_t OGG_POLYNOMIAL = 0x04c11db7;

struct tr_audio_writer {
    tr_cursor cursor;
    tr_output *output;
    SNDFILE *file;
    tr_container container;
    tr_write_options options;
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

/*
 * libsndfile numbers each Ogg stream by the clock, which would make equal renders differ. The
 * checksum is linear: it changes by that of a page of zeros with the serials' difference.
 */
static void fix_ogg_serial(unsigned char *header, size_t size)
{
    static const unsigned char serial[] = {'t', 'a', 'i', 'l'};
    size_t page_size = size;
    uint32_t change = 0;

    for (size_t i = OGG_SEGMENTS_AT; i < size; ++i) {
        page_size += header[i];
    }
    for (size_t i = 0; i < page_size - OGG_SERIAL_AT; ++i) {
        change ^= i < sizeof serial ? (uint32_t)(header[OGG_SERIAL_AT + i] ^ serial[i]) << 24 : 0;
        for (int bit = 0; bit < CHAR_BIT; ++bit) {
            change = change << 1 ^ (change >> 31 ? OGG_POLYNOMIAL : 0);
        }
    }
    for (size_t i = 0; i < sizeof serial; ++i) {
        header[OGG_SERIAL_AT + i] = serial[i];
        header[OGG_CHECKSUM_AT + i] ^= (unsigned char)(change >> (CHAR_BIT * i));
    }
}

static sf_count_t write_bytes(const void *bytes, sf_count_t size, void *context)
{
    tr_audio_writer *const writer = context;
    const bool is_ogg = writer->container.type == SF_FORMAT_OGG;
    const sf_count_t end = writer->cursor.position + size;
    unsigned char header[OGG_SEGMENTS_AT + UINT8_MAX];

    if (is_ogg && size >= OGG_SEGMENTS_AT && memcmp(bytes, "OggS", strlen("OggS")) == 0 &&
        size == OGG_SEGMENTS_AT + ((const unsigned char *)bytes)[OGG_SEGMENTS_AT - 1]) {
        fix_ogg_serial(memcpy(header, bytes, (size_t)size), (size_t)size);
        bytes = header;
    }
    tr_output_seek(writer->output, writer->cursor.position);

    /* After a failure only the header is rewritten, to describe what got through. */
    if ((writer->output->failure && end > writer->cursor.length) ||
        !tr_output_write(writer->output, bytes, (size_t)size)) {
        return is_ogg ? size
                      : 0; /* told that its first page failed, Vorbis starts again and leaks */
    }
    writer->cursor.position = end;
    writer->cursor.length = end > writer->cursor.length ? end : writer->cursor.length;
    return size;
}

static tr_status open_encoder(tr_audio_writer *writer, int type, tr_error *error)
{
    SF_INFO info = {.samplerate = (int)lround(writer->rate_hz),
                    .channels = (int)writer->channels,
                    .format = type | writer->container.subtype};

    writer->file = tr_sndfile_open(&writer->cursor, NULL, write_bytes, &info, &(int){0});
    TR_TRY(tr_output_status(writer->output, error));
    if (!writer->file) {
        return tr_fail(error, TR_ERR_VALUE,
                       "cannot write %s: this kind of file cannot hold %zu channel%s at %.0f Hz; "
                       "use .wav",
                       writer->output->name, writer->channels, writer->channels == 1 ? "" : "s",
                       writer->rate_hz);
    }
    return TR_OK;
}

/* Any text, and then a little-endian number of `size` bytes. */
static void put(tr_output *output, const char *text, size_t number, size_t size)
{
    const uint64_t bytes = htole64(number);

    tr_output_write(output, text, strlen(text));
    tr_output_write(output, &bytes, size);
}

/* libsndfile cannot write WAV with unset sizes, so it only adds raw samples to this header. */
static tr_status start_stream(tr_audio_writer *writer, const char *comment, tr_error *error)
{
    tr_output *const output = writer->output;
    const bool is_float = writer->container.format == TR_SAMPLES_FLOAT;
    const size_t bits = tr_sample_bits(writer->container.format);
    const size_t frame_bytes = writer->channels * bits / CHAR_BIT;
    const size_t rate_hz = (size_t)lround(writer->rate_hz);

    if (isatty(output->fd)) {
        return tr_fail(error, TR_ERR_VALUE, "%s is a terminal; pipe the audio on, or name a file",
                       output->name);
    }
    if (writer->container.type != SF_FORMAT_WAV) {
        return tr_fail(error, TR_ERR_VALUE, "cannot write %s: a pipe takes only WAV; name it .wav",
                       output->name);
    }
    put(output, "RIFF", UINT32_MAX, 4);
    put(output, "WAVEfmt ", WAV_FORMAT_BYTES + (is_float ? 2 : 0), 4);
    put(output, "", is_float ? WAV_FLOAT : WAV_PCM, 2);
    put(output, "", writer->channels, 2);
    put(output, "", rate_hz, 4);
    put(output, "", rate_hz * frame_bytes, 4);
    put(output, "", frame_bytes, 2);
    put(output, "", bits, is_float ? 4 : 2);
    if (comment) {
        const size_t padding = 2 - strlen(comment) % 2;

        put(output, "LIST", strlen("INFO") + WAV_CHUNK_BYTES + strlen(comment) + padding, 4);
        put(output, "INFOICMT", strlen(comment) + padding, 4);
        put(output, comment, 0, padding);
    }
    put(output, "data", UINT32_MAX, 4);
    writer->container.max_bytes = INT64_MAX;
    return open_encoder(writer, SF_FORMAT_RAW | SF_ENDIAN_LITTLE, error);
}

/* Ogg and MP3 open without this, and libsndfile would put a second header into them. */
static void update_header(tr_audio_writer *writer)
{
    if (writer->container.type != SF_FORMAT_OGG && writer->container.type != SF_FORMAT_MPEG) {
        sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    }
}

static tr_status start_file(tr_audio_writer *writer, const tr_write_options *options,
                            tr_error *error)
{
    const bool is_wav = writer->container.type == SF_FORMAT_WAV;
    const double most_bytes =
        (double)options->most_frames * (double)(writer->channels * sizeof(float));
    int type = is_wav && options->ambisonic ? SF_FORMAT_WAVEX : writer->container.type;

    /* Of unknown length it starts as RF64, which libsndfile turns into WAV if it stays small. */
    if (is_wav && (options->most_frames == 0 || most_bytes > PLAIN_WAV_BYTES)) {
        writer->container.max_bytes = INT64_MAX;
        type = SF_FORMAT_RF64;
    }
    TR_TRY(open_encoder(writer, type, error));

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
    return tr_output_status(writer->output, error);
}

static tr_status start(tr_audio_writer *writer, const char *path, const tr_write_options *options,
                       tr_error *error)
{
    tr_output **const output = &writer->output;

    TR_TRY(tr_container_choose(path, options, &writer->container, error));
    TR_TRY(options->recording ? tr_output_open_lasting(path, options->force, output, error)
                              : tr_output_open(path, options->force, output, error));

    for (size_t c = 0; c < writer->channels; ++c) {
        writer->quantisers[c] = tr_quantiser_for(tr_sample_bits(writer->container.format), c);
    }
    return (*output)->start >= 0 ? start_file(writer, options, error)
                                 : start_stream(writer, options->comment, error);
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
    made->options = *options;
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
    const char *const name = writer->output->name;
    const sf_count_t frames = (sf_count_t)writer->frames_waiting;

    writer->frames_waiting = 0;
    if (writer->cursor.length > writer->container.max_bytes - (int64_t)sizeof writer->buffer) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "cannot write %s: this kind of file ends at 4 GiB; use .wav or .flac", name);
    }

    const sf_count_t written = writer->container.format == TR_SAMPLES_FLOAT
                                   ? sf_writef_float(writer->file, writer->buffer.floats, frames)
                                   : sf_writef_int(writer->file, writer->buffer.integers, frames);

    writer->frames_written += written > 0 ? (size_t)written : 0;
    if (writer->options.recording) {
        update_header(writer);
    }
    TR_TRY(tr_output_status(writer->output, error));
    if (written != frames) {
        return tr_fail(error, TR_ERR_FILE, "cannot write %s: %s", name, sf_strerror(writer->file));
    }
    return TR_OK;
}

static tr_status flush(tr_audio_writer *writer, tr_error *error)
{
    const tr_status status = writer->frames_waiting ? encode_waiting(writer, error) : TR_OK;
    const char *const kept = writer->output->working;

    if (status != TR_OK && error && writer->options.recording && *kept &&
        writer->frames_written > 0) {
        tr_error_set(error, status, "%s. The first %.1f s are kept in %s", error->message,
                     (double)writer->frames_written / writer->rate_hz, kept);
    }
    return status;
}

/* From each channel from `start` on. Stereo has a loop that vectorises. */
static void interleave(const float *const *channels, size_t start, size_t count, size_t frames,
                       float *restrict to)
{
    for (size_t i = 0; count == TR_SIDES && i < frames; ++i) {
        to[TR_SIDES * i] = channels[0][start + i];
        to[TR_SIDES * i + 1] = channels[1][start + i];
    }
    for (size_t c = 0; count != TR_SIDES && c < count; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            to[count * i + c] = channels[c][start + i];
        }
    }
}

static void add_to_buffer(tr_audio_writer *writer, const float *const *samples, size_t start,
                          size_t frames)
{
    const size_t first = writer->frames_waiting * writer->channels;

    if (writer->container.format == TR_SAMPLES_FLOAT) {
        interleave(samples, start, writer->channels, frames, writer->buffer.floats + first);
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

        add_to_buffer(writer, samples, done, count);
        writer->frames_waiting += count;
        done += count;
        if (writer->frames_waiting == capacity) {
            TR_TRY(flush(writer, error));
        }
    }

    /* What reads a pipe may be waiting to play it. */
    const bool at_once = writer->options.recording || writer->output->start < 0;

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

    const char *const flag = writer->options.level_flag;
    const double over_db = fmax(tr_gain_to_db((double)peak), 0.1);

    if (clipped > 0) {
        tr_notify(
            writer->options.notices,
            "%s: %zu sample%s clipped, by up to %.1f dB; lower the level by that much%s%s, or "
            "write float samples to a WAV file",
            writer->output->name, clipped, clipped == 1 ? "" : "s", over_db, flag ? " with " : "",
            flag ? flag : "");
    }
}

tr_status tr_audio_writer_finish(tr_audio_writer *writer, tr_error *error)
{
    tr_status status = flush(writer, error);

    sf_close(writer->file);
    writer->file = NULL;
    tr_output_seek(writer->output, writer->cursor.length);
    status = status == TR_OK ? tr_output_status(writer->output, error) : status;
    if (status == TR_OK) {
        report_clipping(writer);
        status = tr_output_finish(writer->output, error);
        writer->output = NULL;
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
        tr_output_leave(writer->output);
    } else {
        tr_output_abort(writer->output);
    }
    free(writer);
}
