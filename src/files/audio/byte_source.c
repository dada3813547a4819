#include "files/audio/byte_source.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "files/text/path.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_HEAD_BYTES = 16 << 20, /* room for cover art before the audio */
    COPY_BYTES = 1 << 14,
};

static const int64_t MAX_SPOOL_BYTES = (int64_t)TR_MAX_AUDIO_MIB << 20;
static const char UNRECOGNISED[] =
    "this is not audio in a known format; convert it to WAV, FLAC or AIFF";

tr_status tr_byte_source_status(const tr_byte_source *source, tr_error *error)
{
    const tr_status status = source->failure == EINTR ? TR_ERR_INTERRUPTED : TR_ERR_FILE;

    return source->failure ? tr_fail(error, status, "%s", tr_read_failure(source->failure)) : TR_OK;
}

tr_status tr_byte_source_open(tr_byte_source *source, const char *path, bool pipes_too,
                              tr_error *error)
{
    const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | (pipes_too ? 0 : O_NONBLOCK);
    struct stat info;

    *source = (tr_byte_source){.length = TR_ENDLESS};
    source->fd =
        strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, flags);
    if (source->fd < 0 || fstat(source->fd, &info) != 0) {
        source->failure = errno;
        return tr_byte_source_status(source, error);
    }
    if (S_ISDIR(info.st_mode)) {
        return tr_fail(error, TR_ERR_FILE, "%s", tr_read_failure(EISDIR));
    }
    if (isatty(source->fd)) {
        return tr_fail(error, TR_ERR_FILE, "this is a terminal; pipe audio in, or name a file");
    }

    source->is_pipe = !S_ISREG(info.st_mode);
    if (source->is_pipe) {
        return pipes_too ? TR_OK : tr_fail(error, TR_ERR_FILE, "this is not an ordinary file");
    }
    source->start = lseek(source->fd, 0, SEEK_CUR);
    source->length = info.st_size - source->start;
    return TR_OK;
}

void tr_byte_source_close(tr_byte_source *source)
{
    if (source->fd >= 0) {
        close(source->fd);
    }
    free(source->head);
}

/* Short only at the end or after a failure. A pipe goes on from where it is. */
static size_t read_fully(tr_byte_source *source, int64_t offset, char *bytes, size_t size)
{
    size_t done = 0;

    while (done < size && !source->failure) {
        const ssize_t count = source->is_pipe ? read(source->fd, bytes + done, size - done)
                                              : pread(source->fd, bytes + done, size - done,
                                                      source->start + offset + (off_t)done);

        if (count <= 0) {
            source->failure = count < 0 ? errno : 0;
            break;
        }
        done += (size_t)count;
    }
    return done;
}

static size_t read_at(tr_byte_source *source, int64_t offset, char *bytes, size_t size)
{
    size_t kept = 0;

    if (offset < (int64_t)source->head_size) {
        kept = tr_min_size(size, source->head_size - (size_t)offset);
        memcpy(bytes, source->head + offset, kept);
    }
    return kept + read_fully(source, offset + (int64_t)kept, bytes + kept, size - kept);
}

static bool grow_head(tr_byte_source *source, int64_t size)
{
    char *const grown = size <= MAX_HEAD_BYTES ? realloc(source->head, (size_t)size) : NULL;

    if (grown) {
        source->head = grown;
        source->head_size +=
            read_fully(source, 0, grown + source->head_size, (size_t)size - source->head_size);
    }
    return (int64_t)source->head_size == size;
}

bool tr_byte_source_peek(tr_byte_source *source, int64_t offset, void *bytes, size_t size)
{
    const int64_t end = offset + (int64_t)size;

    if (source->is_pipe && end > (int64_t)source->head_size && !grow_head(source, end)) {
        return false;
    }
    return read_at(source, offset, bytes, size) == size;
}

bool tr_byte_source_has(tr_byte_source *source, int64_t offset, const char *mark)
{
    char bytes[sizeof(uint64_t)];

    return tr_byte_source_peek(source, offset, bytes, strlen(mark)) &&
           memcmp(bytes, mark, strlen(mark)) == 0;
}

uint64_t tr_byte_source_number(tr_byte_source *source, int64_t offset, size_t size, bool big_endian)
{
    uint64_t bytes = 0;

    tr_byte_source_peek(source, offset, &bytes, size);
    return big_endian ? be64toh(bytes) >> CHAR_BIT * (sizeof bytes - size) : le64toh(bytes);
}

void tr_byte_source_drop(tr_byte_source *source, size_t size)
{
    if (source->is_pipe) {
        source->head_size -= size;
        memmove(source->head, source->head + size, source->head_size);
    } else {
        source->start += (int64_t)size;
        source->length -= (int64_t)size;
    }
}

static sf_count_t read_part(void *bytes, sf_count_t size, void *context)
{
    tr_byte_source *const source = context;
    const sf_count_t left = source->part.length - source->part.position;
    const int64_t offset = source->part_start + source->part.position;

    if (left <= 0 || size <= 0) {
        return 0;
    }
    size = (sf_count_t)read_at(source, offset, bytes, (size_t)(size < left ? size : left));
    for (size_t i = 0; source->patch_at > 0 && i < sizeof source->patch; ++i) {
        const int64_t place = source->patch_at + (int64_t)i - offset;

        if (place >= 0 && place < size) {
            ((char *)bytes)[place] = ((const char *)&source->patch)[i];
        }
    }
    source->part.position += size;
    return size;
}

static SNDFILE *open_part(tr_byte_source *source, int64_t start, int64_t length, SF_INFO *info,
                          int *failure)
{
    source->part_start = start;
    source->part.length = length;
    source->part.position = 0;
    return tr_sndfile_open(&source->part, read_part, NULL, info, failure);
}

tr_status tr_byte_source_decode(tr_byte_source *source, int64_t start, int64_t length,
                                SF_INFO *info, SNDFILE **file, tr_error *error)
{
    int failure;

    *file = open_part(source, start, length, info, &failure);
    if (*file) {
        return TR_OK;
    }
    TR_TRY(tr_byte_source_status(source, error));
    if (source->length == 0 || failure == SF_ERR_UNRECOGNISED_FORMAT) {
        return tr_fail(error, TR_ERR_FORMAT, "%s", source->length ? UNRECOGNISED : "it is empty");
    }
    return tr_fail(error, TR_ERR_FORMAT,
                   "the audio is damaged or of an unusual kind (%s); export it again as WAV",
                   sf_error_number(failure));
}

static const char *temporary_folder(void)
{
    const char *const chosen = getenv("TMPDIR");

    return chosen && *chosen ? chosen : P_tmpdir;
}

static tr_status fail_to_spool(tr_error *error)
{
    return tr_fail(error, TR_ERR_FILE,
                   "cannot keep a copy of the stream in %s (%s); set TMPDIR, or send it as WAV",
                   temporary_folder(), strerror(errno));
}

static tr_status copy_pipe(tr_byte_source *source, int fd, tr_error *error)
{
    char bytes[COPY_BYTES];
    int64_t length = 0;

    for (size_t size; (size = read_at(source, length, bytes, sizeof bytes)) > 0;) {
        errno = ENOSPC; /* what a short write means */
        if (write(fd, bytes, size) != (ssize_t)size) {
            return fail_to_spool(error);
        }
        length += (int64_t)size;
        if (length > MAX_SPOOL_BYTES) {
            return tr_fail(error, TR_ERR_LIMIT,
                           "only WAV can come through a pipe past %d MiB; send it as WAV",
                           TR_MAX_AUDIO_MIB);
        }
    }
    return tr_byte_source_status(source, error);
}

tr_status tr_byte_source_replace(tr_byte_source *source, tr_byte_copier *fill, tr_error *error)
{
    char path[PATH_MAX];

    snprintf(path, sizeof path, "%s/tailroom-XXXXXX", temporary_folder());

    const int fd = mkostemp(path, O_CLOEXEC);

    if (fd < 0) {
        return fail_to_spool(error);
    }
    unlink(path);

    const tr_status status = fill(source, fd, error);

    tr_byte_source_close(source);
    *source = (tr_byte_source){
        .fd = fd, .length = lseek(fd, 0, SEEK_END), .is_damaged = source->is_damaged};
    return status;
}

tr_status tr_byte_source_spool(tr_byte_source *source, bool is_known, tr_error *error)
{
    SF_INFO info = {0};
    int failure = 0;

    /* An endless stream of something else would fill the disk. */
    if (source->is_pipe && !is_known && grow_head(source, MAX_HEAD_BYTES)) {
        SNDFILE *const file = open_part(source, 0, MAX_HEAD_BYTES, &info, &failure);

        if (file) {
            sf_close(file);
        }
    }
    if (failure == SF_ERR_UNRECOGNISED_FORMAT) {
        return tr_fail(error, TR_ERR_FORMAT, "%s", UNRECOGNISED);
    }
    return source->is_pipe ? tr_byte_source_replace(source, copy_pipe, error) : TR_OK;
}
