#include "files/audio/reader.h"

#include "base/maths.h"
#include "files/audio/formats.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUFFER_SAMPLES = 1 << 15,
    MPEG_BLOCK_FRAMES = 576, /* a read that meets damage loses its whole block */
    LOG_SIZE = 4096,
};

/* Programs that stream AIFF, AU or Wave64 declare this size or more. */
static const long long PLACEHOLDER_BYTES = 0x7f000000;

struct tr_audio_reader {
    tr_byte_source source;
    SNDFILE *file;
    tr_audio_info info;
    const tr_notices *notices;
    char name[PATH_MAX];
    size_t block_frames;
    size_t promised_frames; /* fewer than these mean that the file was cut off */
    size_t frames_read;
    bool ended;
    float interleaved[BUFFER_SAMPLES];
};

static void note_metadata(tr_audio_reader *reader)
{
    const char *const comment = sf_get_string(reader->file, SF_STR_COMMENT);

    reader->info.ambisonic =
        sf_command(reader->file, SFC_WAVEX_GET_AMBISONIC, NULL, 0) == SF_AMBISONIC_B_FORMAT;
    snprintf(reader->info.comment, TR_COMMENT_SIZE, "%s", comment ? comment : "");
}

/*
 * libsndfile believes a WAV header's sizes and seeks past the samples. So it is shown the header
 * alone, and then the samples as a raw file. Leaves `file` NULL if the samples are compressed.
 */
static tr_status open_wav_stream(tr_audio_reader *reader, const tr_wav_data *data, SF_INFO *info,
                                 tr_error *error)
{
    tr_byte_source *const source = &reader->source;

    if (tr_byte_source_decode(source, 0, data->start, info, &reader->file, NULL) != TR_OK) {
        return TR_OK;
    }

    const int subtype = info->format & SF_FORMAT_SUBMASK;
    const int64_t length = source->is_pipe ? data->size : source->length - data->start;

    note_metadata(reader);
    sf_close(reader->file);
    reader->file = NULL;
    info->format = SF_FORMAT_RAW | subtype | (data->big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE);
    if (subtype > SF_FORMAT_ALAW || !sf_format_check(info)) {
        return TR_OK;
    }
    TR_TRY(tr_byte_source_decode(source, data->start, length, info, &reader->file, error));
    if (length == TR_ENDLESS) {
        info->frames = 0;
    }
    return TR_OK;
}

/* libsndfile shortens such a file silently, and tells only its log. */
static bool log_shows_cut(SNDFILE *file)
{
    static const char *const sizes[] = {"SSND : ", "data : ", "riff : ", "Data Size   : "};
    char log[LOG_SIZE] = "";

    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
    for (size_t i = 0; i < TR_COUNT(sizes); ++i) {
        static const char remark[] = " (should be ";
        const char *const line = strstr(log, sizes[i]);
        char *rest = NULL;
        const long long declared = line ? strtoll(line + strlen(sizes[i]), &rest, 10) : 0;

        if (rest && strncmp(rest, remark, strlen(remark)) == 0 && declared < PLACEHOLDER_BYTES &&
            declared > strtoll(rest + strlen(remark), NULL, 10)) {
            return true;
        }
    }
    return strstr(log, "lacks an end-of-stream bit") != NULL;
}

/*
 * Given the size of an MP3 with no index, libsndfile stops where it guesses the end. Without it,
 * version 1.2.0 reads on, and 1.2.2 fails. That one counts the frames if the size is 0.
 */
static tr_status decode_whole(tr_audio_reader *reader, bool is_wav, SF_INFO *info, tr_error *error)
{
    tr_byte_source *const source = &reader->source;
    const bool may_be_mpeg =
        is_wav || tr_byte_source_has(source, 0, "\xff") || tr_byte_source_has(source, 0, "ID3");

    *info = (SF_INFO){0};
    source->part.end = may_be_mpeg ? TR_END_HIDDEN : TR_END_SHOWN;

    const tr_status status =
        tr_byte_source_decode(source, 0, source->length, info, &reader->file, error);

    if (status != TR_ERR_FORMAT || !may_be_mpeg) {
        return status;
    }
    *info = (SF_INFO){0};
    source->part.end = TR_END_AT_START;
    return tr_byte_source_decode(source, 0, source->length, info, &reader->file, error);
}

static tr_status open_samples(tr_audio_reader *reader, SF_INFO *info, tr_error *error)
{
    tr_byte_source *const source = &reader->source;
    tr_wav_data data;
    const bool is_wav = tr_wav_find_data(source, &data);

    if (is_wav && (source->is_pipe || data.size == TR_ENDLESS)) {
        TR_TRY(open_wav_stream(reader, &data, info, error));
        if (reader->file) {
            return TR_OK;
        }
    }
    TR_TRY(tr_byte_source_spool(source, false, error));
    tr_caf_mend(source);

    TR_TRY(decode_whole(reader, is_wav, info, error));

    const bool is_cut_ogg =
        (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && info->frames == SF_COUNT_MAX;

    source->is_damaged |= is_wav
                              ? data.size != TR_ENDLESS && data.start + data.size > source->length
                              : is_cut_ogg || log_shows_cut(reader->file);
    note_metadata(reader);
    return TR_OK;
}

static tr_status describe(tr_audio_reader *reader, const SF_INFO *info, tr_error *error)
{
    if (info->channels > TR_MAX_CHANNELS) {
        return tr_fail(error, TR_ERR_LIMIT, "it has %d channels, and the limit is %d; split it up",
                       info->channels, TR_MAX_CHANNELS);
    }
    if (info->samplerate < TR_MIN_RATE_HZ || info->samplerate > TR_MAX_RATE_HZ) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "its sample rate is %d Hz, and the limits are %d to %d Hz; resample it",
                       info->samplerate, TR_MIN_RATE_HZ, TR_MAX_RATE_HZ);
    }

    const int type = info->format & SF_FORMAT_TYPEMASK;
    const size_t frames = info->frames > 0 && info->frames < TR_ENDLESS ? (size_t)info->frames : 0;

    reader->info.rate_hz = info->samplerate;
    reader->info.channels = (size_t)info->channels;
    reader->info.frames = reader->source.is_pipe ? 0 : frames;
    reader->info.format = tr_sample_format_of(info->format & SF_FORMAT_SUBMASK);
    reader->promised_frames = frames;
    reader->block_frames = BUFFER_SAMPLES / reader->info.channels;
    if (type == SF_FORMAT_MPEG || type == SF_FORMAT_OGG) {
        reader->info.coded_bytes = (size_t)reader->source.length;
    }
    if (type == SF_FORMAT_MPEG) {
        reader->block_frames = tr_min_size(reader->block_frames, MPEG_BLOCK_FRAMES);
    }
    return TR_OK;
}

/* Leaves `file` NULL, and `error` alone, for anything but a list of samples. */
static tr_status open_text(tr_audio_reader *reader, const char *path, tr_error *error)
{
    tr_sample_list list;

    TR_TRY(tr_sample_list_read(&reader->source, path, &list, error));
    if (list.info.channels == 0) {
        return TR_OK;
    }
    TR_TRY(describe(reader, &list.info, error));
    reader->info.rateless = list.rateless;
    reader->promised_frames = list.promised_frames;
    return tr_byte_source_decode(&reader->source, 0, (int64_t)reader->source.head_size, &list.info,
                                 &reader->file, error);
}

static tr_status open_path(tr_audio_reader *reader, const char *path, bool may_wait,
                           tr_error *error)
{
    tr_byte_source *const source = &reader->source;
    SF_INFO info = {0};

    TR_TRY(tr_byte_source_open(source, path, may_wait, error));
    tr_drop_stray_tag(source);
    if (may_wait && tr_ffmpeg_demuxer(source, 0)) {
        TR_TRY(tr_byte_source_spool(source, true, error));
        reader->info.coded_bytes = (size_t)source->length;
        TR_TRY(tr_byte_source_replace(source, tr_ffmpeg_decode, error));
    }

    /* The byte-order mark of UTF-16 is also the sync word of an MPEG frame. */
    if (tr_byte_source_has(source, 0, "\xff\xfe")) {
        TR_TRY(tr_byte_source_spool(source, false, error));
        TR_TRY(open_text(reader, path, error));
    }
    if (reader->file) {
        return TR_OK;
    }

    /* Raw samples may start like an MPEG frame too. */
    if (tr_byte_source_has(source, 0, "\xff")) {
        TR_TRY(tr_refuse_foreign_bytes(source, path, error));
    }

    const tr_status status = open_samples(reader, &info, error);

    if (status != TR_ERR_FORMAT || source->is_pipe) {
        return status == TR_OK ? describe(reader, &info, error) : status;
    }
    TR_TRY(open_text(reader, path, error));
    TR_TRY(reader->file ? TR_OK : tr_refuse_foreign_bytes(source, path, error));
    return reader->file ? TR_OK : status;
}

static tr_status new_reader(const char *path, bool may_wait, tr_audio_reader **result,
                            tr_error *error)
{
    const char *const name = strcmp(path, "-") == 0 ? "standard input" : path;
    tr_audio_reader *const reader = calloc(1, sizeof(tr_audio_reader));

    *result = NULL;
    if (!reader) {
        return tr_fail_memory(error);
    }
    snprintf(reader->name, PATH_MAX, "%s", name);

    const tr_status status = open_path(reader, path, may_wait, error);

    if (status != TR_OK) {
        tr_error_prefix(error, "%s", name);
        tr_audio_reader_free(reader);
        return status;
    }
    *result = reader;
    return TR_OK;
}

tr_status tr_audio_reader_open(const char *path, const tr_notices *notices,
                               tr_audio_reader **reader, tr_error *error)
{
    TR_TRY(new_reader(path, true, reader, error));
    (*reader)->notices = notices;
    if ((*reader)->info.rateless) {
        tr_notify(notices,
                  "%s states no sample rate, so a convolver plays it tap for tap and all else "
                  "takes it as %.0f Hz; to state one, add a first line such as '# rate 44100'",
                  (*reader)->name, (*reader)->info.rate_hz);
    }
    return TR_OK;
}

tr_status tr_audio_probe(const char *path, tr_audio_info *info, tr_error *error)
{
    tr_audio_reader *reader;

    TR_TRY(new_reader(path, false, &reader, error));
    *info = reader->info;
    tr_audio_reader_free(reader);
    return TR_OK;
}

void tr_audio_reader_free(tr_audio_reader *reader)
{
    if (!reader) {
        return;
    }
    if (reader->file) {
        sf_close(reader->file);
    }
    tr_byte_source_close(&reader->source);
    free(reader);
}

const tr_audio_info *tr_audio_reader_info(const tr_audio_reader *reader)
{
    return &reader->info;
}

const char *tr_audio_reader_name(const tr_audio_reader *reader)
{
    return reader->name;
}

const char *tr_audio_reader_comment(const tr_audio_reader *reader)
{
    return reader->info.comment;
}

static tr_status reach_end(tr_audio_reader *reader, tr_error *error)
{
    const tr_status status = tr_byte_source_status(&reader->source, error);

    reader->ended = true;
    if (status != TR_OK) {
        tr_error_prefix(error, "%s", reader->name);
    } else if (reader->source.is_damaged || reader->frames_read < reader->promised_frames) {
        tr_notify(reader->notices, "%s is cut off or damaged; using the %.2f s that it holds",
                  reader->name, (double)reader->frames_read / reader->info.rate_hz);
    }
    return status;
}

/* Into each channel from `start` on. Stereo has a loop that vectorises. */
static void deinterleave(const float *restrict from, size_t count, size_t frames,
                         float *const *channels, size_t start)
{
    for (size_t i = 0; count == TR_SIDES && i < frames; ++i) {
        channels[0][start + i] = from[TR_SIDES * i];
        channels[1][start + i] = from[TR_SIDES * i + 1];
    }
    for (size_t c = 0; count != TR_SIDES && c < count; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            channels[c][start + i] = from[count * i + c];
        }
    }
}

tr_status tr_audio_reader_read(tr_audio_reader *reader, float *const *samples, size_t frames,
                               size_t *got, tr_error *error)
{
    *got = 0;
    while (*got < frames && !reader->ended) {
        const size_t wanted = tr_min_size(frames - *got, reader->block_frames);
        const sf_count_t read =
            sf_readf_float(reader->file, reader->interleaved, (sf_count_t)wanted);
        const size_t count = read > 0 ? (size_t)read : 0;

        reader->source.is_damaged |= sf_error(reader->file) != SF_ERR_NO_ERROR;
        deinterleave(reader->interleaved, reader->info.channels, count, samples, *got);
        *got += count;
        reader->frames_read += count;
        if (count < wanted || reader->frames_read == reader->info.frames) {
            return reach_end(reader, error);
        }
    }
    return TR_OK;
}
