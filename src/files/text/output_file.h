/*
 * A file that appears whole or not at all: it is written beside its target, then renamed.
 * A link is followed, a device or FIFO is written in place, and "-" is standard output.
 * Errors name the file.
 */
#ifndef TR_FILES_TEXT_OUTPUT_FILE_H
#define TR_FILES_TEXT_OUTPUT_FILE_H

#include "base/error.h"
#include "files/text/path.h"

#include <stddef.h>
#include <sys/stat.h>

/* Its users only read it. */
typedef struct {
    int fd;
    int failure; /* the errno of the first write that failed */
    off_t start; /* of this output within a file that the shell opened, or -1 if it cannot seek */
    bool force;
    bool lasting;
    bool in_place;          /* standard output, a device or a FIFO */
    struct stat replaced;   /* all zeros for a new file */
    char name[PATH_MAX];    /* the path, or "standard output" */
    char target[PATH_MAX];  /* with links followed */
    char working[PATH_MAX]; /* where the file is until it is finished; "" while it has no name */
} tr_output;

/* Fails where tr_output_open would, and leaves nothing behind. For use before long work. */
tr_status tr_output_check(const char *path, bool force, tr_error *error);

/* An existing file is refused unless `force` is set. Its permissions pass to the new one. */
tr_status tr_output_open(const char *path, bool force, tr_output **output, tr_error *error);

/*
 * For what cannot be made again: whatever is written outlasts a crash or a failure. A new file
 * grows under its own name. One that replaces another grows beside it as NAME.partial.EXT.
 */
tr_status tr_output_open_lasting(const char *path, bool force, tr_output **output, tr_error *error);

/* The first failure is kept for tr_output_status and tr_output_finish. */
bool tr_output_write(tr_output *output, const void *bytes, size_t size);
tr_status tr_output_status(const tr_output *output, tr_error *error);

/* Moves the next write to any byte of a file that can seek. */
void tr_output_seek(tr_output *output, off_t offset);

/* Puts the file on the disk and gives it its name. Frees `output`, even if it fails. */
tr_status tr_output_finish(tr_output *output, tr_error *error);

/* Frees `output`, which may be NULL, and removes what it wrote. */
void tr_output_abort(tr_output *output);

/* The same, but a lasting file stays at its working path. */
void tr_output_leave(tr_output *output);

#endif
