#include "app/control/line_splitter.h"

#include "files/text/text_file.h"

#include <stdlib.h>
#include <string.h>

enum {
    WIDE = 2,
    BYTE_ORDER_MARK = 0xfeff,
};

static unsigned unit_at(const tr_line_splitter *splitter, const unsigned char *bytes)
{
    if (splitter->unit != WIDE) {
        return bytes[0];
    }
    return (unsigned)bytes[!splitter->big_endian] << 8 | bytes[splitter->big_endian];
}

/* A line of UTF-16 is too short to be known by its bytes, so each starts with the mark. */
static void start_line(tr_line_splitter *splitter)
{
    splitter->size = splitter->unit == WIDE ? WIDE : 0;
    splitter->bytes[!splitter->big_endian] = BYTE_ORDER_MARK >> 8;
    splitter->bytes[splitter->big_endian] = BYTE_ORDER_MARK & 0xff;
    splitter->overflowed = false;
}

static void end_line(tr_line_splitter *splitter)
{
    tr_error fault = {0};
    char *line = NULL;

    if (splitter->overflowed) {
        tr_error_set(&fault, TR_ERR_LIMIT, "a command has at most %d bytes", TR_LONGEST_COMMAND);
    } else {
        tr_text_decode(splitter->bytes, splitter->size, &line, &fault);
    }
    splitter->take(splitter->context, ++splitter->lines, line, &fault);
    free(line);
    start_line(splitter);
}

static void add_unit(tr_line_splitter *splitter, const unsigned char *bytes)
{
    const unsigned code = unit_at(splitter, bytes);
    const bool second_half = code == '\n' && splitter->after_return;

    splitter->after_return = code == '\r';
    if (code == '\n' || code == '\r') {
        if (!second_half) {
            end_line(splitter);
        }
    } else if (splitter->size + splitter->unit > sizeof splitter->bytes) {
        splitter->overflowed = true;
    } else if (code != BYTE_ORDER_MARK) {
        memcpy(splitter->bytes + splitter->size, bytes, splitter->unit);
        splitter->size += splitter->unit;
    }
}

/* UTF-16 starts with its mark, or with an ASCII letter, one of whose bytes is zero. */
static void learn_encoding(tr_line_splitter *splitter)
{
    const unsigned char *const first = splitter->pending;
    const bool little = (first[0] == 0xff && first[1] == 0xfe) || first[1] == 0;

    splitter->big_endian = (first[0] == 0xfe && first[1] == 0xff) || first[0] == 0;
    splitter->unit = little || splitter->big_endian ? WIDE : 1;
    start_line(splitter);
}

static void add_pending(tr_line_splitter *splitter)
{
    for (size_t at = 0; at + splitter->unit <= splitter->pending_size; at += splitter->unit) {
        add_unit(splitter, splitter->pending + at);
    }
    splitter->pending_size %= splitter->unit;
}

void tr_line_splitter_feed(tr_line_splitter *splitter, const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; ++i) {
        splitter->pending[splitter->pending_size++] = bytes[i];
        if (splitter->unit == 0 && splitter->pending_size == WIDE) {
            learn_encoding(splitter);
        }
        if (splitter->unit > 0) {
            add_pending(splitter);
        }
    }
}

void tr_line_splitter_finish(tr_line_splitter *splitter)
{
    if (splitter->unit == 0) {
        splitter->unit = 1;
        add_pending(splitter);
    }
    if (splitter->size > (splitter->unit == WIDE ? WIDE : 0U)) {
        end_line(splitter);
    }
}
