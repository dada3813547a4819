#include "files/audio/caf_header.h"

#include <endian.h>
#include <string.h>

enum {
    ID_BYTES = 4,
    FILE_HEADER_BYTES = 8,
    CHUNK_HEADER_BYTES = ID_BYTES + sizeof(uint64_t),
    MAX_CHUNKS = 256,
};

static const uint64_t UNSET = UINT64_MAX;

bool tr_caf_mend(tr_byte_source *source)
{
    char id[ID_BYTES];
    uint64_t size;
    int64_t at = FILE_HEADER_BYTES;

    if (!tr_byte_source_peek(source, 0, id, ID_BYTES) || memcmp(id, "caff", ID_BYTES) != 0) {
        return false;
    }
    for (int count = 0; count < MAX_CHUNKS && tr_byte_source_peek(source, at, id, ID_BYTES) &&
                        tr_byte_source_peek(source, at + ID_BYTES, &size, sizeof size);
         ++count) {
        const uint64_t left = (uint64_t)(source->length - at - CHUNK_HEADER_BYTES);

        if (be64toh(size) <= left) {
            at += CHUNK_HEADER_BYTES + (int64_t)be64toh(size);
        } else if (memcmp(id, "data", ID_BYTES) == 0) {
            source->patch_at = at + ID_BYTES;
            source->patch = htobe64(left);
            return size != UNSET;
        } else {
            break;
        }
    }
    return false;
}
