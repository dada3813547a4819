/*
 * touch NAME LINES ALL_LINES: a JACK client that passes its input on, and in each period reads
 * LINES cache lines, going round ALL_LINES of them. It reads in order and from huge pages, which is
 * the cheapest way to touch that much memory.
 */
#include "base/bounds.h"
#include "dsp/arena.h"
#include "dsp/block.h"
#include "table.h"

#include <jack/jack.h>
#include <unistd.h>

typedef struct {
    jack_port_t *in[TR_SIDES];
    jack_port_t *out[TR_SIDES];
    const volatile unsigned char *memory;
    size_t lines;
    size_t all_lines;
    size_t next;
} toucher;

static int process(jack_nframes_t frames, void *context)
{
    toucher *const self = context;
    size_t next = self->next;

    for (size_t left = self->lines; left > 0; --left) {
        (void)self->memory[next * TR_CACHE_LINE];
        next = next + 1 < self->all_lines ? next + 1 : 0;
    }
    self->next = next;
    for (size_t side = 0; side < TR_SIDES; ++side) {
        memmove(jack_port_get_buffer(self->out[side], frames),
                jack_port_get_buffer(self->in[side], frames), frames * sizeof(float));
    }
    return 0;
}

static jack_port_t *add_port(jack_client_t *client, const char *name, unsigned long direction)
{
    jack_port_t *const port =
        jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, direction, 0);

    if (!port) {
        give_up("JACK refused the port %s", name);
    }
    return port;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        give_up("usage: touch NAME LINES ALL_LINES");
    }

    jack_client_t *const client = jack_client_open(argv[1], JackNoStartServer, NULL);
    tr_arena arena = {.packed = true};
    toucher self = {.lines = strtoul(argv[2], NULL, 10), .all_lines = strtoul(argv[3], NULL, 10)};

    self.memory = tr_arena_take(&arena, self.all_lines + 1, TR_CACHE_LINE);
    if (!client || !self.memory) {
        give_up(client ? "out of memory" : "no JACK server is running");
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        self.in[side] = add_port(client, side == 0 ? "in_1" : "in_2", JackPortIsInput);
        self.out[side] = add_port(client, side == 0 ? "out_1" : "out_2", JackPortIsOutput);
    }
    if (jack_set_process_callback(client, process, &self) != 0 || jack_activate(client) != 0) {
        give_up("JACK did not start the client");
    }
    pause();
    return 0;
}
