/* Looking at what a test left on the disk, and making the disk seem full. */
#ifndef TR_TESTS_DISK_H
#define TR_TESTS_DISK_H

#include "support/check.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>

static inline size_t size_of_file(const char *path)
{
    struct stat info;

    require(stat(path, &info) == 0);
    return (size_t)info.st_size;
}

/* A zero follows the bytes. The caller frees them. */
static inline char *bytes_of_file(const char *path)
{
    const size_t size = size_of_file(path);
    char *const bytes = must_allocate(size + 1, 1);
    FILE *const file = fopen(path, "rb");

    require(file);
    assert_int_equal(fread(bytes, 1, size, file), size);
    fclose(file);
    return bytes;
}

static inline void assert_file_holds(const char *path, const char *text)
{
    char *const bytes = bytes_of_file(path);

    assert_string_equal(bytes, text);
    free(bytes);
}

/* In the working folder, hidden ones included. */
static inline size_t count_files(void)
{
    DIR *const folder = opendir(".");
    size_t count = 0;

    require(folder);
    while (readdir(folder)) {
        ++count;
    }
    closedir(folder);
    return count - 2;
}

/* No file can grow past `bytes` until the limit that this returns is set again. */
static inline rlim_t limit_file_size(rlim_t bytes)
{
    struct rlimit limit;

    signal(SIGXFSZ, SIG_IGN);
    require(getrlimit(RLIMIT_FSIZE, &limit) == 0);

    const rlim_t before = limit.rlim_cur;

    limit.rlim_cur = bytes;
    require(setrlimit(RLIMIT_FSIZE, &limit) == 0);
    return before;
}

#endif
