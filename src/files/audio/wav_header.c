#include "files/audio/wav_header.h"

#include "files/audio/sample_format.h"

#include <limits.h>
#include <string.h>

enum {
    ID_BYTES = 4,
    CHUNK_HEADER_BYTES = 8,
    FILE_HEADER_BYTES = 12,
    MAX_CHUNKS = 256,
    FORMAT_PCM = 1,
    FORMAT_FLOAT = 3,
    PCM_FORMAT_BYTES = 16, /* other formats add a two-byte count of further bytes */
    STREAM_HEADER_ROOM = 64,
};

static const uint32_t UNSET = UINT32_MAX;

/* sox, arecord and GStreamer write a size just short of 2 GiB, ffmpeg one just short of 4. */
static const uint64_t PLACEHOLDER_SPAN = 0x20000;

static uint64_t number_at(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t number = 0;

    for (size_t i = 0; i < size; ++i) {
        number = number << CHAR_BIT | bytes[big_endian ? i : size - 1 - i];
    }
    return number;
}

typedef struct {
    char id[ID_BYTES + 1];
    int64_t size;
    int64_t next; /* where the chunk after it starts */
} chunk;

static bool read_chunk(tr_byte_source *source, int64_t at, bool big_endian, chunk *found)
{
    unsigned char bytes[CHUNK_HEADER_BYTES];

    if (!tr_byte_source_peek(source, at, bytes, sizeof bytes)) {
        return false;
    }
    *found = (chunk){.size = (int64_t)number_at(bytes + ID_BYTES, sizeof(uint32_t), big_endian)};
    found->next = at + CHUNK_HEADER_BYTES + found->size + found->size % 2;
    memcpy(found->id, bytes, ID_BYTES);
    return true;
}

/* Whether a chunk, or the end of the file, comes at `at`. Samples there would not look like one. */
static bool is_boundary(tr_byte_source *source, int64_t at, bool big_endian)
{
    chunk next;

    if (source->is_pipe || !read_chunk(source, at, big_endian, &next)) {
        return at == source->length;
    }
    for (size_t i = 0; i < ID_BYTES; ++i) {
        if (next.id[i] < ' ' || next.id[i] > '~') {
            return false;
        }
    }
    return next.next <= source->length + 1;
}

static bool may_be_placeholder(uint64_t size)
{
    const uint64_t half = UINT64_C(1) << 31;

    return size == 0 || (size <= half && size > half - PLACEHOLDER_SPAN) ||
           (size <= UNSET && size > UNSET - PLACEHOLDER_SPAN);
}

static int64_t true_size(tr_byte_source *source, const tr_wav_data *data, uint64_t declared)
{
    if (declared >= TR_ENDLESS) {
        return TR_ENDLESS;
    }

    const int64_t size = (int64_t)declared;
    const int64_t end = data->start + size + size % 2;
    const bool unset = may_be_placeholder(declared) && !is_boundary(source, end, data->big_endian);

    return unset ? TR_ENDLESS : size;
}

bool tr_wav_find_data(tr_byte_source *source, tr_wav_data *data)
{
    char head[FILE_HEADER_BYTES];

    if (!tr_byte_source_peek(source, 0, head, sizeof head) ||
        memcmp(head + CHUNK_HEADER_BYTES, "WAVE", ID_BYTES) != 0) {
        return false;
    }
    data->big_endian = memcmp(head, "RIFX", ID_BYTES) == 0;

    uint64_t large_size = UNSET;
    chunk each = {.next = FILE_HEADER_BYTES};

    for (int count = 0; count < MAX_CHUNKS; ++count) {
        const int64_t body = each.next + CHUNK_HEADER_BYTES;
        unsigned char sizes[2][sizeof(uint64_t)]; /* of the file and of its samples */

        if (!read_chunk(source, each.next, data->big_endian, &each)) {
            break;
        }
        if (strcmp(each.id, "ds64") == 0 &&
            tr_byte_source_peek(source, body, sizes, sizeof sizes)) {
            large_size = number_at(sizes[1], sizeof(uint64_t), false);
        }
        if (strcmp(each.id, "data") == 0) {
            data->start = body;
            data->size =
                true_size(source, data, each.size == UNSET ? large_size : (uint64_t)each.size);
            return true;
        }
    }
    return false;
}

static unsigned char *put_number(unsigned char *at, size_t number, size_t size)
{
    for (size_t i = 0; i < size; ++i) {
        *at++ = (unsigned char)(number >> (CHAR_BIT * i));
    }
    return at;
}

static unsigned char *put_chunk(unsigned char *at, const char *id, size_t size)
{
    return put_number(mempcpy(at, id, ID_BYTES), size, sizeof(uint32_t));
}

static tr_status write_comment(tr_output *output, const char *comment, tr_error *error)
{
    const size_t length = strlen(comment);
    const size_t padding = 2 - length % 2;
    unsigned char header[STREAM_HEADER_ROOM];
    unsigned char *at = put_chunk(header, "LIST", ID_BYTES + CHUNK_HEADER_BYTES + length + padding);

    at = put_chunk(mempcpy(at, "INFO", ID_BYTES), "ICMT", length + padding);
    TR_TRY(tr_output_write(output, header, (size_t)(at - header), error));
    TR_TRY(tr_output_write(output, comment, length, error));
    return tr_output_write(output, "\0", padding, error);
}

tr_status tr_wav_start_stream(tr_output *output, const SF_INFO *info, const char *comment,
                              tr_error *error)
{
    const tr_sample_format format = tr_sample_format_of(info->format & SF_FORMAT_SUBMASK);
    const size_t extra_bytes = format == TR_SAMPLES_FLOAT ? sizeof(uint16_t) : 0;
    const size_t frame_bytes = (size_t)info->channels * tr_sample_bits(format) / CHAR_BIT;
    unsigned char header[STREAM_HEADER_ROOM];
    unsigned char *at = mempcpy(put_chunk(header, "RIFF", UNSET), "WAVE", ID_BYTES);

    at = put_chunk(at, "fmt ", PCM_FORMAT_BYTES + extra_bytes);
    at = put_number(at, format == TR_SAMPLES_FLOAT ? FORMAT_FLOAT : FORMAT_PCM, sizeof(uint16_t));
    at = put_number(at, (size_t)info->channels, sizeof(uint16_t));
    at = put_number(at, (size_t)info->samplerate, sizeof(uint32_t));
    at = put_number(at, (size_t)info->samplerate * frame_bytes, sizeof(uint32_t));
    at = put_number(at, frame_bytes, sizeof(uint16_t));
    at = put_number(at, tr_sample_bits(format), sizeof(uint16_t));
    at = put_number(at, 0, extra_bytes);
    TR_TRY(tr_output_write(output, header, (size_t)(at - header), error));

    if (comment) {
        TR_TRY(write_comment(output, comment, error));
    }
    put_chunk(header, "data", UNSET);
    return tr_output_write(output, header, CHUNK_HEADER_BYTES, error);
}
