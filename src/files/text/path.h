/* The parts of a path, and what can go wrong with one. */
#ifndef TR_FILES_TEXT_PATH_H
#define TR_FILES_TEXT_PATH_H

#include <limits.h>
#include <stdbool.h>

/* "-" or /dev/stdout. */
bool tr_is_standard_output(const char *path);

/* What follows the last slash. */
const char *tr_path_name(const char *path);

/* What follows the last dot of a file's name, or "". */
const char *tr_path_extension(const char *path);

/* A relative `name` starts at the folder of `neighbour`. False if the path is too long. */
bool tr_path_beside(const char *neighbour, const char *name, char path[PATH_MAX]);

/* The cause and the remedy for an errno, to follow a file's name in a message. */
const char *tr_read_failure(int number);
const char *tr_write_failure(int number);

#endif
