#include "files/text/output_file.h"

#include "files/text/failure.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40, /* as in the kernel */
    MAX_NAME_TRIES = 1000,
    HANDLE_SIZE = 32,
};

struct tr_output {
    int fd;
    off_t start; /* of this output within a file that the shell opened, or -1 if it cannot seek */
    bool force;
    bool lasting;
    bool in_place; /* standard output, a device or a FIFO */
    bool replaces;
    mode_t replaced_mode;
    uid_t replaced_owner;
    gid_t replaced_group;
    char name[PATH_MAX];
    char target[PATH_MAX];  /* with links followed */
    char working[PATH_MAX]; /* "" while the file has no name */
};

/* The functions that return an int give 0 or an errno. */

static tr_status fail(const char *name, int number, tr_error *error)
{
    const tr_status status = number == EINTR ? TR_ERR_INTERRUPTED : TR_ERR_FILE;

    return tr_fail(error, status, "cannot write %s: %s", name, tr_write_failure(number));
}

const char *tr_path_name(const char *path)
{
    const char *const slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

const char *tr_path_extension(const char *path)
{
    const char *const dot = strrchr(tr_path_name(path), '.');

    return dot ? dot + 1 : path + strlen(path);
}

/* The path of `name` in the folder of `neighbour`. */
static int path_beside(const char *neighbour, const char *name, char path[PATH_MAX])
{
    const int length = snprintf(path, PATH_MAX, "%.*s%s",
                                (int)(tr_path_name(neighbour) - neighbour), neighbour, name);

    return length < PATH_MAX ? 0 : ENAMETOOLONG;
}

/* Unlike realpath, this also follows a link to a file that is not there yet. */
static int follow_links(char path[PATH_MAX])
{
    for (int links = 0; links < MAX_LINKS; ++links) {
        char link[PATH_MAX] = "";
        char next[PATH_MAX];

        if (readlink(path, link, sizeof link - 1) < 0) {
            return 0;
        }
        if (path_beside(link[0] == '/' ? "" : path, link, next) != 0) {
            return ENAMETOOLONG;
        }
        memcpy(path, next, sizeof next);
    }
    return ELOOP;
}

bool tr_is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

static int examine_target(tr_output *output, const char *path)
{
    struct stat info;

    snprintf(output->name, PATH_MAX, "%s", tr_is_standard_output(path) ? "standard output" : path);
    if (path_beside("", path, output->target) != 0) {
        return ENAMETOOLONG;
    }
    if (tr_is_standard_output(path)) {
        output->in_place = true;
        return 0;
    }
    if (stat(path, &info) != 0) {
        return errno == ENOENT && *tr_path_name(path) ? follow_links(output->target) : errno;
    }
    if (S_ISDIR(info.st_mode) || S_ISBLK(info.st_mode)) {
        return S_ISDIR(info.st_mode) ? EISDIR : ENOTBLK;
    }
    if (!S_ISREG(info.st_mode)) {
        output->in_place = true;
        return 0;
    }

    output->replaces = true;
    output->replaced_mode = info.st_mode & ACCESSPERMS;
    output->replaced_owner = info.st_uid;
    output->replaced_group = info.st_gid;
    return output->force ? follow_links(output->target) : EEXIST;
}

static int open_in_place(tr_output *output)
{
    struct stat info;

    output->fd = tr_is_standard_output(output->target)
                     ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                     : open(output->target, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (output->fd < 0 || fstat(output->fd, &info) != 0) {
        return errno;
    }

    const bool can_seek = S_ISREG(info.st_mode) && !(fcntl(output->fd, F_GETFL) & O_APPEND);

    output->start = can_seek ? lseek(output->fd, 0, SEEK_CUR) : -1;
    return 0;
}

static const char *handle_of(int fd, char handle[HANDLE_SIZE])
{
    snprintf(handle, HANDLE_SIZE, "/proc/self/fd/%d", fd);
    return handle;
}

/* Creates the file at `path`, or gives that name to the one that is open. Never replaces. */
static int claim(tr_output *output, const char *path)
{
    char handle[HANDLE_SIZE];

    if (output->fd < 0) {
        output->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
        if (output->fd < 0) {
            return errno;
        }
    } else if (linkat(AT_FDCWD, handle_of(output->fd, handle), AT_FDCWD, path, AT_SYMLINK_FOLLOW)) {
        return errno;
    }
    return path_beside("", path, output->working);
}

static int working_name(const tr_output *output, int attempt, char path[PATH_MAX])
{
    const char *const target = output->target;
    char tag[HANDLE_SIZE] = "";

    if (!output->lasting) {
        snprintf(tag, sizeof tag, ".tailroom-%d-%d", (int)getpid(), attempt);
        return path_beside(target, tag, path);
    }

    const char *const extension = tr_path_extension(target);
    const int stem = (int)(extension - target) - (*extension != '\0');

    if (attempt > 1) {
        snprintf(tag, sizeof tag, "-%d", attempt);
    }
    return snprintf(path, PATH_MAX, "%.*s.partial%s%s", stem, target, tag, target + stem) < PATH_MAX
               ? 0
               : ENAMETOOLONG;
}

static int claim_working_name(tr_output *output)
{
    int failure = EEXIST;

    for (int attempt = 1; failure == EEXIST && attempt <= MAX_NAME_TRIES; ++attempt) {
        char path[PATH_MAX];

        failure = working_name(output, attempt, path);
        failure = failure ? failure : claim(output, path);
    }
    return failure;
}

/* A file without a name leaves nothing behind even after SIGKILL. Not every disk offers one. */
static bool open_unnamed(tr_output *output)
{
    char folder[PATH_MAX];
    char handle[HANDLE_SIZE];

    if (path_beside(output->target, ".", folder) != 0) {
        return false;
    }
    output->fd = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, DEFFILEMODE);
    if (output->fd >= 0 && access(handle_of(output->fd, handle), F_OK) != 0) {
        close(output->fd);
        output->fd = -1;
    }
    return output->fd >= 0;
}

/* As far as this user and this disk allow: FAT has no owners, and only root gives files away. */
static void inherit_permissions(const tr_output *output)
{
    const bool same_group =
        fchown(output->fd, output->replaced_owner, output->replaced_group) == 0 ||
        fchown(output->fd, (uid_t)-1, output->replaced_group) == 0;

    fchmod(output->fd,
           same_group ? output->replaced_mode : output->replaced_mode & ~(mode_t)S_IWGRP);
}

static int open_beside(tr_output *output)
{
    if (output->lasting && !output->replaces) {
        return claim(output, output->target);
    }

    const int failure = !output->lasting && open_unnamed(output) ? 0 : claim_working_name(output);

    if (!failure && output->replaces) {
        inherit_permissions(output);
    }
    return failure;
}

typedef enum {
    TO_CHECK,
    TO_WRITE,
    TO_LAST,
} purpose;

static tr_status open_for(purpose aim, const char *path, bool force, tr_output **result,
                          tr_error *error)
{
    *result = NULL;
    if (!*path) {
        return tr_fail(error, TR_ERR_VALUE, "the name of the file to write is empty");
    }

    tr_output *const output = calloc(1, sizeof(tr_output));

    if (!output) {
        return tr_fail_memory(error);
    }
    output->fd = -1;
    output->force = force;
    output->lasting = aim == TO_LAST;

    int failure = examine_target(output, path);

    /* A check leaves a FIFO closed, as its reader would take the closing for the end. */
    if (!failure && !(output->in_place && aim == TO_CHECK)) {
        failure = output->in_place ? open_in_place(output) : open_beside(output);
    }
    if (failure) {
        const tr_status status = fail(output->name, failure, error);

        tr_output_abort(output);
        return status;
    }
    *result = output;
    return TR_OK;
}

tr_status tr_output_check(const char *path, bool force, tr_error *error)
{
    tr_output *output;
    const tr_status status = open_for(TO_CHECK, path, force, &output, error);

    tr_output_abort(output);
    return status;
}

tr_status tr_output_open(const char *path, bool force, tr_output **output, tr_error *error)
{
    return open_for(TO_WRITE, path, force, output, error);
}

tr_status tr_output_open_lasting(const char *path, bool force, tr_output **output, tr_error *error)
{
    return open_for(TO_LAST, path, force, output, error);
}

tr_status tr_output_write(tr_output *output, const void *bytes, size_t size, tr_error *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(output->fd, (const char *)bytes + done, size - done);

        if (count < 0) {
            return fail(output->name, errno, error);
        }
        done += (size_t)count;
    }
    return TR_OK;
}

bool tr_output_can_seek(const tr_output *output)
{
    return output->start >= 0;
}

tr_status tr_output_seek(tr_output *output, int64_t offset, tr_error *error)
{
    const bool moved = lseek(output->fd, output->start + offset, SEEK_SET) >= 0;

    return moved ? TR_OK : fail(output->name, errno, error);
}

bool tr_output_is_terminal(const tr_output *output)
{
    return isatty(output->fd);
}

const char *tr_output_name(const tr_output *output)
{
    return output->name;
}

const char *tr_output_working_path(const tr_output *output)
{
    return output->lasting ? output->working : "";
}

static int rename_without_replacing(const char *from, const char *to)
{
    const unsigned no_replace = 1; /* RENAME_NOREPLACE; musl has neither that nor renameat2 */

    if (syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, no_replace) == 0) {
        return 0;
    }

    /* NFS lacks that flag but has links. A disk with neither can only be looked at first. */
    if (errno != EEXIST && link(from, to) == 0) {
        unlink(from);
        return 0;
    }
    if (errno == EEXIST || access(to, F_OK) == 0) {
        return EEXIST;
    }
    return rename(from, to) == 0 ? 0 : errno;
}

/* Makes the new name outlast a power cut, where the folder can be opened. */
static void sync_folder(const char *path)
{
    char folder[PATH_MAX];
    const int fd = path_beside(path, ".", folder) ? -1 : open(folder, O_RDONLY | O_CLOEXEC);

    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

static int take_target_name(tr_output *output)
{
    if (fsync(output->fd) != 0 && errno != EINVAL) {
        return errno;
    }

    const int failure = output->working[0] ? 0 : claim_working_name(output);

    if (failure || strcmp(output->working, output->target) == 0) {
        return failure;
    }
    if (!output->force) {
        return rename_without_replacing(output->working, output->target);
    }
    return rename(output->working, output->target) == 0 ? 0 : errno;
}

tr_status tr_output_finish(tr_output *output, tr_error *error)
{
    const int failure = output->in_place ? 0 : take_target_name(output);
    const tr_status status = failure ? fail(output->name, failure, error) : TR_OK;

    if (!failure && !output->in_place) {
        sync_folder(output->target);
        output->working[0] = '\0';
    }
    tr_output_leave(output);
    return status;
}

void tr_output_abort(tr_output *output)
{
    if (!output) {
        return;
    }
    if (output->fd >= 0) {
        close(output->fd);
    }
    if (output->working[0]) {
        unlink(output->working);
    }
    free(output);
}

void tr_output_leave(tr_output *output)
{
    if (output && output->lasting) {
        output->working[0] = '\0';
    }
    tr_output_abort(output);
}
