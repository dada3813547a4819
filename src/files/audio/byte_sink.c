#include "files/audio/byte_sink.h"

#include "files/audio/ogg_serial.h"
#include "files/audio/sndfile_open.h"

static tr_error *place_for_failure(tr_byte_sink *sink)
{
    return sink->failure.status == TR_OK ? &sink->failure : NULL;
}

static sf_count_t sink_length(void *context)
{
    const tr_byte_sink *const sink = context;

    return sink->length;
}

static sf_count_t sink_position(void *context)
{
    const tr_byte_sink *const sink = context;

    return sink->position;
}

static sf_count_t seek_sink(sf_count_t offset, int whence, void *context)
{
    tr_byte_sink *const sink = context;
    const sf_count_t target = tr_sndfile_seek_target(offset, whence, sink->position, sink->length);

    if (target != sink->position &&
        tr_output_seek(sink->output, target, place_for_failure(sink)) != TR_OK) {
        return -1;
    }
    sink->position = target;
    return target;
}

static sf_count_t write_sink(const void *bytes, sf_count_t size, void *context)
{
    tr_byte_sink *const sink = context;
    unsigned char header[TR_MAX_OGG_HEADER];

    /* Told that its first page failed, the Vorbis encoder starts again and leaks. */
    const sf_count_t refused = sink->is_ogg ? size : 0;

    /* After a failure only the header is rewritten, to describe what got through. */
    if (sink->failure.status != TR_OK && sink->position + size > sink->length) {
        return refused;
    }
    if (sink->is_ogg && tr_ogg_fix_serial(bytes, (size_t)size, header)) {
        bytes = header;
    }
    if (tr_output_write(sink->output, bytes, (size_t)size, place_for_failure(sink)) != TR_OK) {
        return refused;
    }
    sink->position += size;
    sink->length = sink->position > sink->length ? sink->position : sink->length;
    return size;
}

tr_status tr_byte_sink_status(const tr_byte_sink *sink, tr_error *error)
{
    const tr_status status = sink->failure.status;

    return status == TR_OK ? TR_OK : tr_fail(error, status, "%s", sink->failure.message);
}

tr_status tr_byte_sink_encode(tr_byte_sink *sink, SF_INFO *info, SNDFILE **file, tr_error *error)
{
    const SF_VIRTUAL_IO calls = {
        .get_filelen = sink_length, .seek = seek_sink, .write = write_sink, .tell = sink_position};
    const SF_INFO asked = *info;
    int failure;

    sink->is_ogg = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG;
    *file = tr_sndfile_open(calls, sink, SFM_WRITE, info, &failure);
    TR_TRY(tr_byte_sink_status(sink, error));
    if (!*file) {
        return tr_fail(error, TR_ERR_VALUE,
                       "cannot write %s: this kind of file cannot hold %d channel%s at %d Hz; "
                       "use .wav",
                       tr_output_name(sink->output), asked.channels, asked.channels == 1 ? "" : "s",
                       asked.samplerate);
    }
    return TR_OK;
}
