#include "files/text/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40, /* as in the kernel */
    MAX_NAME_TRIES = 1000,
    HANDLE_SIZE = 32,
};

tr_status tr_output_status(const tr_output *output, tr_error *error)
{
    if (!output->failure) {
        return TR_OK;
    }
    return tr_fail(error, output->failure == EINTR ? TR_ERR_INTERRUPTED : TR_ERR_FILE,
                   "cannot write %s: %s", output->name, tr_write_failure(output->failure));
}

/* The functions that return an int give 0 or an errno. */

/* Unlike realpath, this also follows a link to a file that is not there yet. */
static int follow_links(char path[PATH_MAX])
{
    for (int links = 0; links < MAX_LINKS; ++links) {
        char link[PATH_MAX] = "";
        char next[PATH_MAX];

        if (readlink(path, link, sizeof link - 1) < 0) {
            return 0;
        }
        if (!tr_path_beside(path, link, next)) {
            return ENAMETOOLONG;
        }
        memcpy(path, next, sizeof next);
    }
    return ELOOP;
}

static int examine_target(tr_output *output, const char *path)
{
    struct stat info;

    snprintf(output->name, PATH_MAX, "%s", tr_is_standard_output(path) ? "standard output" : path);
    if (!tr_path_beside("", path, output->target)) {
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
    output->in_place = !S_ISREG(info.st_mode);
    output->replaced = info;
    return output->in_place ? 0 : (output->force ? follow_links(output->target) : EEXIST);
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
static int claim(tr_output *output, const char path[PATH_MAX])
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
    memcpy(output->working, path, PATH_MAX);
    return 0;
}

static bool working_name(const tr_output *output, int attempt, char path[PATH_MAX])
{
    const char *const target = output->target;
    char tag[HANDLE_SIZE] = "";

    if (!output->lasting) {
        snprintf(tag, sizeof tag, ".tailroom-%d-%d", (int)getpid(), attempt);
        return tr_path_beside(target, tag, path);
    }

    const char *const extension = tr_path_extension(target);
    const int stem = (int)(extension - target) - (*extension != '\0');

    if (attempt > 1) {
        snprintf(tag, sizeof tag, "-%d", attempt);
    }
    return snprintf(path, PATH_MAX, "%.*s.partial%s%s", stem, target, tag, target + stem) <
           PATH_MAX;
}

static int claim_working_name(tr_output *output)
{
    int failure = EEXIST;

    for (int attempt = 1; failure == EEXIST && attempt <= MAX_NAME_TRIES; ++attempt) {
        char path[PATH_MAX];

        failure = working_name(output, attempt, path) ? claim(output, path) : ENAMETOOLONG;
    }
    return failure;
}

/* As far as this user and this disk allow: FAT has no owners, and only root gives files away. */
static void inherit_permissions(int fd, const struct stat *replaced)
{
    const bool same_group = fchown(fd, replaced->st_uid, replaced->st_gid) == 0 ||
                            fchown(fd, (uid_t)-1, replaced->st_gid) == 0;

    fchmod(fd, replaced->st_mode & (same_group ? ACCESSPERMS : ACCESSPERMS & ~S_IWGRP));
}

/* A file without a name leaves nothing behind even after SIGKILL. Not every disk offers one. */
static int open_beside(tr_output *output)
{
    char folder[PATH_MAX];
    char handle[HANDLE_SIZE];

    if (output->lasting && !output->replaced.st_mode) {
        return claim(output, output->target);
    }
    if (!output->lasting && tr_path_beside(output->target, ".", folder)) {
        output->fd = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, DEFFILEMODE);
    }
    if (output->fd >= 0 && access(handle_of(output->fd, handle), F_OK) != 0) {
        close(output->fd);
        output->fd = -1;
    }

    const int failure = output->fd >= 0 ? 0 : claim_working_name(output);

    if (!failure && output->replaced.st_mode) {
        inherit_permissions(output->fd, &output->replaced);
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
    output->failure = examine_target(output, path);

    /* A check leaves a FIFO closed, as its reader would take the closing for the end. */
    if (!output->failure && !(output->in_place && aim == TO_CHECK)) {
        output->failure = output->in_place ? open_in_place(output) : open_beside(output);
    }

    const tr_status status = tr_output_status(output, error);

    if (status != TR_OK || aim == TO_CHECK) {
        tr_output_abort(output);
    } else {
        *result = output;
    }
    return status;
}

tr_status tr_output_check(const char *path, bool force, tr_error *error)
{
    return open_for(TO_CHECK, path, force, &(tr_output *){NULL}, error);
}

tr_status tr_output_open(const char *path, bool force, tr_output **output, tr_error *error)
{
    return open_for(TO_WRITE, path, force, output, error);
}

tr_status tr_output_open_lasting(const char *path, bool force, tr_output **output, tr_error *error)
{
    return open_for(TO_LAST, path, force, output, error);
}

bool tr_output_write(tr_output *output, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(output->fd, (const char *)bytes + done, size - done);

        if (count < 0) {
            output->failure = output->failure ? output->failure : errno;
            return false;
        }
        done += (size_t)count;
    }
    return true;
}

void tr_output_seek(tr_output *output, off_t offset)
{
    if (output->start >= 0 && lseek(output->fd, output->start + offset, SEEK_SET) < 0 &&
        !output->failure) {
        output->failure = errno;
    }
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
static void sync_folder(const tr_output *output)
{
    char folder[PATH_MAX];
    const int fd =
        tr_path_beside(output->target, ".", folder) ? open(folder, O_RDONLY | O_CLOEXEC) : -1;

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
    if (!output->failure && !output->in_place && !(output->failure = take_target_name(output))) {
        sync_folder(output);
        output->working[0] = '\0';
    }

    const tr_status status = tr_output_status(output, error);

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
