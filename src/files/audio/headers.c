#include "files/audio/formats.h"

#include <endian.h>

enum {
    ID_BYTES = 4,
    MAX_CHUNKS = 256,
    WAV_HEADER_BYTES = 12,
    WAV_CHUNK_BYTES = 8, /* of a chunk's own header */
    CAF_HEADER_BYTES = 8,
    CAF_CHUNK_BYTES = 12,
    ID3_HEADER_BYTES = 10,
    ID3_SIZE_AT = 6,
    ID3_SIZE_BITS = 7, /* in each byte */
};

/* sox, arecord and GStreamer write a size just short of 2 GiB, ffmpeg one just short of 4. */
static const uint64_t PLACEHOLDER_SPAN = 0x20000;

static bool is_printable(uint64_t byte)
{
    return byte >= ' ' && byte <= '~';
}

void tr_drop_stray_tag(tr_byte_source *source)
{
    int64_t size = 0;

    if (!tr_byte_source_has(source, 0, "ID3")) {
        return;
    }
    for (int64_t at = ID3_SIZE_AT; at < ID3_HEADER_BYTES; ++at) {
        size = size << ID3_SIZE_BITS | (int64_t)tr_byte_source_number(source, at, 1, true);
    }
    size += ID3_HEADER_BYTES;

    /* A container starts with its name or ffmpeg knows it. An MP3 frame or padding does neither. */
    const uint64_t next = tr_byte_source_number(source, size, 1, true);

    if ((is_printable(next) && next != ' ') || tr_ffmpeg_demuxer(source, size)) {
        tr_byte_source_drop(source, (size_t)size);
    }
}

static int64_t chunk_size(tr_byte_source *source, int64_t at, const tr_wav_data *data)
{
    return (int64_t)tr_byte_source_number(source, at + ID_BYTES, sizeof(uint32_t),
                                          data->big_endian);
}

static int64_t chunk_end(int64_t body, int64_t size)
{
    return body + size + size % 2;
}

/* Whether a chunk, or the end of the file, comes at `at`. Samples there would not look like one. */
static bool is_boundary(tr_byte_source *source, int64_t at, const tr_wav_data *data)
{
    if (source->is_pipe || at + WAV_CHUNK_BYTES > source->length) {
        return at == source->length;
    }
    for (int64_t i = 0; i < ID_BYTES; ++i) {
        if (!is_printable(tr_byte_source_number(source, at + i, 1, true))) {
            return false;
        }
    }
    return chunk_end(at + WAV_CHUNK_BYTES, chunk_size(source, at, data)) <= source->length + 1;
}

static int64_t true_size(tr_byte_source *source, const tr_wav_data *data, uint64_t size)
{
    const uint64_t half = UINT64_C(1) << 31;
    const bool may_be_placeholder = size == 0 || (size <= half && size > half - PLACEHOLDER_SPAN) ||
                                    (size <= UINT32_MAX && size > UINT32_MAX - PLACEHOLDER_SPAN);

    if (size >= TR_ENDLESS ||
        (may_be_placeholder && !is_boundary(source, chunk_end(data->start, (int64_t)size), data))) {
        return TR_ENDLESS;
    }
    return (int64_t)size;
}

bool tr_wav_find_data(tr_byte_source *source, tr_wav_data *data)
{
    const bool is_wav = tr_byte_source_has(source, WAV_CHUNK_BYTES, "WAVE");
    uint64_t large_size = UINT32_MAX;
    int64_t at = WAV_HEADER_BYTES;

    data->big_endian = tr_byte_source_has(source, 0, "RIFX");
    for (int count = 0; is_wav && count < MAX_CHUNKS && at + WAV_CHUNK_BYTES <= source->length;
         ++count) {
        const int64_t size = chunk_size(source, at, data);

        data->start = at + WAV_CHUNK_BYTES;
        if (tr_byte_source_has(source, at, "ds64")) {
            /* The size of the samples follows that of the file. */
            large_size = tr_byte_source_number(source, data->start + (int64_t)sizeof large_size,
                                               sizeof large_size, false);
        } else if (tr_byte_source_has(source, at, "data")) {
            data->size = true_size(source, data, size == UINT32_MAX ? large_size : (uint64_t)size);
            return true;
        }
        at = chunk_end(data->start, size);
    }
    return false;
}

void tr_caf_mend(tr_byte_source *source)
{
    const bool is_caf = tr_byte_source_has(source, 0, "caff");
    int64_t at = CAF_HEADER_BYTES;

    for (int count = 0; is_caf && count < MAX_CHUNKS && at + CAF_CHUNK_BYTES <= source->length;
         ++count) {
        const uint64_t size = tr_byte_source_number(source, at + ID_BYTES, sizeof size, true);
        const uint64_t left = (uint64_t)(source->length - at - CAF_CHUNK_BYTES);

        if (size > left && tr_byte_source_has(source, at, "data")) {
            source->patch_at = at + ID_BYTES;
            source->patch = htobe64(left);
            source->is_damaged = size != UINT64_MAX; /* which a stream has */
        }
        at += CAF_CHUNK_BYTES + (int64_t)(size < left ? size : left);
    }
}
