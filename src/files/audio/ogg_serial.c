#include "files/audio/ogg_serial.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

/* Places in a page header, from RFC 3533. */
enum {
    SERIAL_AT = 14,
    CHECKSUM_AT = 22,
    SEGMENT_COUNT_AT = 26,
    SEGMENTS_AT = 27,
};

static const unsigned char SERIAL[] = {'t', 'a', 'i', 'l'};
static const uint32_t POLYNOMIAL = 0x04c11db7;

static uint32_t add_to_checksum(uint32_t checksum, unsigned byte)
{
    checksum ^= byte << 24;
    for (int bit = 0; bit < CHAR_BIT; ++bit) {
        checksum = checksum << 1 ^ (checksum >> 31 ? POLYNOMIAL : 0);
    }
    return checksum;
}

bool tr_ogg_fix_serial(const unsigned char *bytes, size_t size,
                       unsigned char fixed[TR_MAX_OGG_HEADER])
{
    if (size < SEGMENTS_AT || memcmp(bytes, "OggS", strlen("OggS")) != 0 ||
        size != (size_t)SEGMENTS_AT + bytes[SEGMENT_COUNT_AT]) {
        return false;
    }

    size_t page_size = size;

    for (size_t i = SEGMENTS_AT; i < size; ++i) {
        page_size += bytes[i];
    }

    /* The checksum is linear: it changes by that of a page of zeros with the serials' difference.
     */
    uint32_t change = 0;

    for (size_t i = 0; i < page_size - SERIAL_AT; ++i) {
        change = add_to_checksum(change, i < sizeof SERIAL ? bytes[SERIAL_AT + i] ^ SERIAL[i] : 0U);
    }

    memcpy(fixed, bytes, size);
    memcpy(fixed + SERIAL_AT, SERIAL, sizeof SERIAL);
    for (size_t i = 0; i < sizeof change; ++i) {
        fixed[CHECKSUM_AT + i] ^= (unsigned char)(change >> (CHAR_BIT * i));
    }
    return true;
}
