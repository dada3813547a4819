#include "app/control/line_splitter.h"

#include "files/text/text_file.h"

#include <stdlib.h>
#include <string.h>

enum {
    WIDE = 2,
    BYTE_ORDER_MARK = 0xfeff,
};

/* A line of UTF-16 is too short to be known by its bytes, so it gets a byte-order mark. */
static void end_line(tr_line_splitter *splitter)
{
    const size_t mark = splitter->unit == WIDE ? WIDE : 0;
    tr_error fault = {0};
    char *line = NULL;

    memcpy(splitter->bytes, (const unsigned char[]){0xff, 0xfe}, WIDE);
    if (splitter->size > TR_LONGEST_COMMAND) {
        tr_error_set(&fault, TR_ERR_LIMIT, "a command has at most %d bytes", TR_LONGEST_COMMAND);
    } else {
        tr_text_decode(splitter->bytes + WIDE - mark, mark + splitter->size, &line, &fault);
    }
    splitter->take(splitter->context, ++splitter->lines, line, &fault);
    splitter->size = 0;
    free(line);
}

static void add_unit(tr_line_splitter *splitter, unsigned code)
{
    if (code == '\r' || (code == '\n' && !splitter->after_return)) {
        end_line(splitter);
    } else if (code != '\n' && code != BYTE_ORDER_MARK && splitter->size <= TR_LONGEST_COMMAND) {
        splitter->bytes[WIDE + splitter->size] = (unsigned char)code;
        splitter->bytes[WIDE + splitter->size + 1] = (unsigned char)(code >> 8);
        splitter->size += splitter->unit;
    }
    splitter->after_return = code == '\r';
}

/* UTF-16 starts with its mark, or with an ASCII letter, one of whose bytes is zero. */
static void add_pair(tr_line_splitter *splitter, unsigned first, unsigned second)
{
    if (splitter->unit == 0) {
        splitter->big_endian = (first << 8 | second) == BYTE_ORDER_MARK || first == 0;
        splitter->unit =
            splitter->big_endian || (second << 8 | first) == BYTE_ORDER_MARK || second == 0 ? WIDE
                                                                                            : 1;
    }
    if (splitter->unit == WIDE) {
        add_unit(splitter, splitter->big_endian ? first << 8 | second : second << 8 | first);
    } else {
        add_unit(splitter, first);
        add_unit(splitter, second);
    }
}

void tr_line_splitter_feed(tr_line_splitter *splitter, const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; ++i) {
        if (splitter->unit == 1) {
            add_unit(splitter, bytes[i]);
        } else if (++splitter->paired_bytes % WIDE == 0) {
            add_pair(splitter, splitter->last, bytes[i]);
        }
        splitter->last = bytes[i];
    }
}

void tr_line_splitter_finish(tr_line_splitter *splitter)
{
    if (splitter->paired_bytes == 1) {
        add_pair(splitter, splitter->last, '\n');
    } else if (splitter->size > 0) {
        end_line(splitter);
    }
}
