#include "files/text/path.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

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

bool tr_path_beside(const char *neighbour, const char *name, char path[PATH_MAX])
{
    const int folder_length = name[0] == '/' ? 0 : (int)(tr_path_name(neighbour) - neighbour);

    return snprintf(path, PATH_MAX, "%.*s%s", folder_length, neighbour, name) < PATH_MAX;
}

bool tr_is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

const char *tr_read_failure(int number)
{
    switch (number) {
    case ENOENT:
    case ENOTDIR:
        return "no such file; check the name and the folder";
    case EISDIR:
        return "this is a folder; name a file in it";
    case EACCES:
        return "no permission to read it; check its owner and mode";
    case EINTR:
        return "interrupted";
    default:
        return strerror(number);
    }
}

const char *tr_write_failure(int number)
{
    switch (number) {
    case EEXIST:
        return "the file exists; add --force to replace it, or choose another name";
    case ENOENT:
    case ENOTDIR:
        return "its folder does not exist; create it, or choose another";
    case EISDIR:
        return "this is a folder; name a file in it";
    case EACCES:
    case EPERM:
    case EROFS:
        return "no permission to write there; choose another folder";
    case ENOSPC:
    case EDQUOT:
        return "the disk is full; free some space, or write to another disk";
    case EFBIG:
        return "the file is larger than this disk or account allows; write to another disk";
    case EPIPE:
        return "the program that was reading it has stopped";
    case ENOTBLK:
        return "this is a whole disk; name a file";
    case EINTR:
        return "interrupted";
    default:
        return strerror(number);
    }
}
