#include "files/text/failure.h"

#include <errno.h>
#include <string.h>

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
