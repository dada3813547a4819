/* Cuts a stream of bytes into lines of clean UTF-8, whatever saved or sent it. */
#ifndef TR_APP_CONTROL_LINE_SPLITTER_H
#define TR_APP_CONTROL_LINE_SPLITTER_H

#include "app/control/channel.h"
#include "base/error.h"

/* Set `take` and `context`, and initialise the rest to zero. */
typedef struct {
    /* `line` is NULL, and `fault` says why, for one that cannot be read. */
    void (*take)(void *context, size_t number, const char *line, const tr_error *fault);
    void *context;

    size_t unit; /* bytes in a code unit: 1, 2 for UTF-16, or 0 until that is known */
    bool big_endian;
    bool after_return;   /* so a line feed ends no further line */
    size_t paired_bytes; /* counts those that came while a unit might be two */
    unsigned char last;
    size_t lines;
    size_t size;
    unsigned char bytes[TR_LONGEST_COMMAND + 4]; /* between a mark and one unit too many */
} tr_line_splitter;

void tr_line_splitter_feed(tr_line_splitter *splitter, const unsigned char *bytes, size_t size);

/* Gives a last line that has no line end. */
void tr_line_splitter_finish(tr_line_splitter *splitter);

#endif
