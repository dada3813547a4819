/* Several clients at once, with seeded random commands, against files that come slowly or never. */
#include "app/session_rig.h"
#include "base/maths.h"
#include "base/random.h"
#include "base/worker.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CLIENTS = 4,
    COMMANDS_EACH = 120,
};

static const char GREETING[] = "attach " TR_PROTOCOL_VERSION "\n";

/* never.ini has no writer. slow.ini has one now and then. */
static const char *const LINES[] = {
    "preset slow.ini",
    "preset never.ini",
    "preset comb",
    "preset echo",
    "ir never.ini",
    "cab slow.ini",
    "cab none",
    "source never.ini",
    "source input",
    "cancel",
    "mute",
    "panic",
    "freeze",
    "tap",
    "set mix 0.5",
    "step mix -3",
    "undo",
    "redo",
    "compare",
    "save mine",
    "add delay",
    "remove delay",
    "setlist comb, echo",
    "next",
    "map 11 mix",
    "unmap 11",
    "record",
    "device clock",
    "resume",
    "status",
    "preview preset slow.ini",
    "preview preset allpass",
    "preview off",
    "preview keep",
    "nonsense",
};

typedef struct {
    tr_worker worker;
    tr_random random;
    bool rambles;
    size_t ends[COMMANDS_EACH + 1]; /* how often each command was ended */

} client;

static atomic_bool feeds;

static void feed_slowly(void *context)
{
    static const char PRESET[] = "[preset]\nformat = 1\n[echo]\ntype = delay\n";

    while (atomic_load(&feeds)) {
        const int fd = open("slow.ini", O_WRONLY | O_NONBLOCK);

        usleep((useconds_t)tr_random_between(context, 100.0, 5000.0));
        if (fd >= 0) {
            dprintf(fd, "%s", PRESET);
            close(fd);
        }
    }
}

static void await_end(client *self, tr_channel *channel, unsigned long id)
{
    tr_record record;

    tr_channel_send(channel);
    while (self->ends[id] == 0 && !channel->ended) {
        tr_channel_receive(channel);
        while (tr_channel_take(channel, &record)) {
            self->ends[tr_min_size(record.id, COMMANDS_EACH)] += record.tag == TR_TAG_END;
        }
    }
}

/* Each fourth command flips bypass, and is waited for whatever is loading. */
static void play(void *context)
{
    client *const self = context;
    tr_channel channel = {0};

    if (tr_control_connect("test", &channel.fd, NULL) != TR_OK) {
        return;
    }
    tr_channel_add(&channel, GREETING, strlen(GREETING));
    for (unsigned long id = 1; id < COMMANDS_EACH; ++id) {
        const size_t line = (size_t)tr_random_between(&self->random, 0.0, 1e6) % TR_COUNT(LINES);

        tr_channel_put(&channel, TR_TAG_RUN, id, id % 4 == 0 ? "bypass" : LINES[line]);
        if (id % 4 == 0) {
            tr_channel_put(&channel, TR_TAG_LOOK, id, "0");
            await_end(self, &channel, id);
        }
    }
    if (self->rambles) {
        tr_channel_add(&channel, "rubbish", sizeof "rubbish");
    }
    tr_channel_put(&channel, TR_TAG_RUN, COMMANDS_EACH, "cancel");
    for (unsigned long id = 1; id <= COMMANDS_EACH; ++id) {
        await_end(self, &channel, id);
    }
    tr_channel_close(&channel);
}

static void every_command_ends_once_and_no_switch_is_lost(void **state)
{
    static client clients[CLIENTS];
    tr_random pace = {0};
    tr_worker feeder = {0};
    size_t left = CLIENTS;
    const char *const home = getenv("HOME");

    (void)state;
    signal(SIGPIPE, SIG_IGN);
    require(home && setenv("XDG_RUNTIME_DIR", home, 1) == 0);
    require(mkfifo("slow.ini", S_IRWXU) == 0 && mkfifo("never.ini", S_IRWXU) == 0);
    open_session_with(
        (tr_session_setup){.device.rate_hz = TR_MIN_RATE_HZ, .name = "test", .remembers = true});
    command("bypass on");
    atomic_store(&feeds, true);
    require(tr_worker_try_start(&feeder, feed_slowly, &pace));
    for (size_t i = 0; i < CLIENTS; ++i) {
        clients[i] = (client){.random = {i + 1}, .rambles = i == 0};
        require(tr_worker_try_start(&clients[i].worker, play, &clients[i]));
    }

    while (left > 0) {
        serve();
        for (size_t i = 0; i < CLIENTS; ++i) {
            left -= tr_worker_collect(&clients[i].worker, false);
        }
    }

    /* The load of the client that was dropped may be left. */
    command("cancel");
    settle();
    for (size_t i = 1; i < CLIENTS; ++i) {
        for (size_t id = 1; id <= COMMANDS_EACH; ++id) {
            assert_int_equal(clients[i].ends[id], 1);
        }
    }
    assert_int_equal(clients[0].ends[COMMANDS_EACH], 0);
    assert_string_equal(shown("bypass"), "true");
    assert_null(session->history.before_preview[TR_SLOT_EFFECT].patch);
    atomic_store(&feeds, false);
    tr_worker_collect(&feeder, true);
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(every_command_ends_once_and_no_switch_is_lost),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
