#include "files/audio/formats.h"

#include "base/maths.h"
#include "base/printable.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    NUMBER_SIZE = 24,
    COMPLAINT_SIZE = 120,
    TRANSPORT_PACKET_BYTES = 188,
    CAMCORDER_STAMP_BYTES = 4 /* AVCHD puts a time before each packet */
};

static const long long MAX_DECODED_BYTES = (long long)TR_MAX_AUDIO_MIB << 20;

/* Naming the demuxer keeps ffmpeg from taking the file for a playlist of other files. */
static const struct {
    int64_t offset;
    const char *magic;
    const char *demuxer;
} SIGNATURES[] = {
    {4, "ftyp", "mov"},
    {4, "moov", "mov"},
    {4, "mdat", "mov"},
    {3, "\x08wide", "mov"},
    {0, "\x1a\x45\xdf\xa3", "matroska"},
    {8, "AVI ", "avi"},
    {0, "\x30\x26\xb2\x75", "asf"},
    {0, "\xff\xf1", "aac"},
    {0, "\xff\xf9", "aac"},
    {0, "\x0b\x77", "ac3"},
    {0, "#!AMR", "amr"},
    {0, "wvpk", "wv"},
};

static bool is_transport_stream(tr_byte_source *source, int64_t offset, int64_t stamp)
{
    const int64_t packet = stamp + TRANSPORT_PACKET_BYTES;

    return tr_byte_source_has(source, offset + stamp, "G") &&
           tr_byte_source_has(source, offset + stamp + packet, "G") &&
           tr_byte_source_has(source, offset + stamp + 2 * packet, "G");
}

const char *tr_ffmpeg_demuxer(tr_byte_source *source, int64_t offset)
{
    for (size_t i = 0; i < TR_COUNT(SIGNATURES); ++i) {
        if (tr_byte_source_has(source, offset + SIGNATURES[i].offset, SIGNATURES[i].magic)) {
            return SIGNATURES[i].demuxer;
        }
    }
    return is_transport_stream(source, offset, 0) ||
                   is_transport_stream(source, offset, CAMCORDER_STAMP_BYTES)
               ? "mpegts"
               : NULL;
}

/* `fds` become its standard input, output and error. Returns 0 or an errno. */
static int spawn(const char *demuxer, long long start, const int fds[3], pid_t *child)
{
    char skip[NUMBER_SIZE];
    char limit[NUMBER_SIZE];

    /* As a file, unlike as a pipe, standard input can seek to an index at its end. */
    /* clang-format off */
    const char *const words[] = {
        "ffmpeg", "-nostdin", "-v", "error",
        "-protocol_whitelist", "file", "-f", demuxer, "-skip_initial_bytes", skip,
        "-i", "file:/dev/stdin",
        "-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-fs", limit,
        "-f", "wav", "pipe:1", NULL};
    /* clang-format on */
    char *arguments[TR_COUNT(words)];
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);

    if (failure) {
        return failure;
    }
    snprintf(skip, sizeof skip, "%lld", start);
    snprintf(limit, sizeof limit, "%lld", MAX_DECODED_BYTES);
    memcpy(arguments, words, sizeof words);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO && !failure; ++fd) {
        failure = posix_spawn_file_actions_adddup2(&actions, fds[fd], fd);
    }
    if (!failure) {
        failure = posix_spawnp(child, words[0], &actions, NULL, arguments, environ);
    }
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* A host that reaps children itself leaves no status, and then the output has to speak. */
static bool ends_well(pid_t child)
{
    int status = 0;

    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

tr_status tr_ffmpeg_decode(tr_byte_source *source, int fd, tr_error *error)
{
    const int messages = memfd_create("ffmpeg", MFD_CLOEXEC);
    char text[2 * COMPLAINT_SIZE] = "";
    char complaint[COMPLAINT_SIZE];
    pid_t child = 0;
    const int failure = spawn(tr_ffmpeg_demuxer(source, 0), source->start,
                              (const int[]){source->fd, fd, messages}, &child);
    const bool has_decoded = !failure && ends_well(child);

    /* ffmpeg decodes what it can of a damaged file, and ends well with only a message. */
    source->is_damaged = pread(messages, text, sizeof text - 1, 0) > 0;
    close(messages);

    /* The first line counts, without the "[decoder @ address]" before it. */
    text[strcspn(text, "\n")] = '\0';
    tr_printable(text[0] == '[' && strstr(text, "] ") ? strstr(text, "] ") + 2 : text, complaint,
                 sizeof complaint);
    if (failure) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "this format needs ffmpeg, which %s; install it (sudo apt install ffmpeg), "
                       "or export the sound as WAV",
                       failure == ENOENT ? "was not found" : "could not be started");
    }
    if (!has_decoded) {
        return tr_fail(
            error, TR_ERR_FORMAT, "ffmpeg cannot decode it (%s); export the sound as WAV",
            strstr(complaint, "matches no streams") ? "it has no sound track" : complaint);
    }
    if (lseek(fd, 0, SEEK_END) >= MAX_DECODED_BYTES) {
        return tr_fail(error, TR_ERR_LIMIT, "its sound decodes to over %d MiB; cut it shorter",
                       TR_MAX_AUDIO_MIB);
    }
    return TR_OK;
}
