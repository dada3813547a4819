/*
 * footprint SOUND PERIOD EVICTED_BYTES LINE_BYTES: plays a preset, or a room of that many seconds,
 * for callgrind to count the engine's cache misses. Before each period it touches EVICTED_BYTES of
 * other memory. Once that fills the simulated cache, each line that the period touches is one miss.
 * It prints the number of periods.
 */
#include "players.h"
#include "stream.h"
#include "table.h"

#include <stdio.h>
#include <stdlib.h>
#include <valgrind/callgrind.h>

enum {
    FRAMES = 65536 /* a whole number of the largest blocks */
};

int main(int argc, char **argv)
{
    if (argc != 5) {
        give_up("usage: footprint SOUND PERIOD EVICTED_BYTES LINE_BYTES");
    }

    const double room_s = strtod(argv[1], NULL);
    const size_t period = strtoul(argv[2], NULL, 10);
    const size_t evicted_bytes = strtoul(argv[3], NULL, 10);
    const size_t line_bytes = strtoul(argv[4], NULL, 10);
    unsigned char *const other = allocate(evicted_bytes + 1, 1);
    stream playing = stream_new(player_processor(
        room_s > 0.0 ? new_room_patch(room_s) : new_preset_patch(argv[1]), period));

    stream_load(&playing, 0.5);
    CALLGRIND_START_INSTRUMENTATION;
    for (size_t done = 0; done < FRAMES; done += period) {
        for (size_t at = 0; at < evicted_bytes; at += line_bytes) {
            ++other[at];
        }
        CALLGRIND_TOGGLE_COLLECT;
        stream_period(&playing);
        CALLGRIND_TOGGLE_COLLECT;
    }
    CALLGRIND_STOP_INSTRUMENTATION;
    stream_check(&playing);
    printf("%zu\n", FRAMES / period);
    stream_free(&playing);
    free(other);
    return 0;
}
