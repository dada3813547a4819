#include "base/printable.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* The well-formed sequences of the Unicode standard, table 3-7. */
size_t tr_utf8_length(const char *text)
{
    const unsigned char *const bytes = (const unsigned char *)text;
    const unsigned lead = bytes[0];

    if (lead < 0x80) {
        return lead != 0;
    }
    if (lead < 0xc2 || lead > 0xf4) {
        return 0;
    }

    const size_t length = 2U + (lead >= 0xe0) + (lead >= 0xf0);
    const unsigned low = lead == 0xe0 ? 0xa0 : (lead == 0xf0 ? 0x90 : 0x80);
    const unsigned high = lead == 0xed ? 0x9f : (lead == 0xf4 ? 0x8f : 0xbf);

    if (bytes[1] < low || bytes[1] > high) {
        return 0;
    }
    for (size_t i = 2; i < length; ++i) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
    }
    return length;
}

/* C0, DEL and C1. */
static bool is_control(const unsigned char *bytes)
{
    return bytes[0] < 0x20 || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);
}

const char *tr_printable(const char *text, char *shown, size_t size)
{
    size_t used = 0;

    while (*text) {
        const size_t length = tr_utf8_length(text);
        const bool plain = length > 0 && !is_control((const unsigned char *)text);
        char escape[sizeof "\\x00"];
        const size_t width = plain ? length : sizeof escape - 1;

        if (used + width >= size) {
            break;
        }
        snprintf(escape, sizeof escape, "\\x%02x", (unsigned char)*text);
        memcpy(shown + used, plain ? text : escape, width);
        used += width;
        text += plain ? length : 1;
    }
    shown[used] = '\0';
    return shown;
}
