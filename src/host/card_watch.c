#include "host/card_watch.h"

#include "base/maths.h"
#include "base/worker.h"
#include "host/alsa_cards.h"
#include "host/realtime.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    /* The kernel wakes the audio thread first, and may then get no time to wake this one. */
    LOOK_EVERY_MS = 50
};

struct tr_card_watch {
    tr_host_stream *stream;
    struct pollfd controls[2]; /* the control device of a card that has gone reports an error */
    tr_worker worker;
    atomic_bool stopping;
};

static void keep_watch(void *context)
{
    tr_card_watch *const watch = context;

    tr_thread_outrank_audio();
    while (!atomic_load(&watch->stopping)) {
        if (poll(watch->controls, TR_COUNT(watch->controls), LOOK_EVERY_MS) > 0) {
            const int audio_thread_id = atomic_load(&watch->stream->audio_thread_id);

            tr_host_stream_lose(watch->stream, "the sound card has been unplugged");
            if (audio_thread_id != 0) {
                tr_thread_make_idle(audio_thread_id);
            }
            break;
        }
    }
}

static int open_control_device(int card)
{
    char path[TR_ALSA_NAME_SIZE];

    snprintf(path, sizeof path, "/dev/snd/controlC%d", card);
    return card == TR_NO_CARD ? -1 : open(path, O_RDONLY | O_CLOEXEC);
}

static void free_watch(tr_card_watch *watch)
{
    for (size_t i = 0; i < TR_COUNT(watch->controls); ++i) {
        if (watch->controls[i].fd >= 0) {
            close(watch->controls[i].fd);
        }
    }
    free(watch);
}

tr_card_watch *tr_card_watch_start(tr_host_stream *stream, int input_card, int output_card)
{
    tr_card_watch *const watch = calloc(1, sizeof *watch);

    if (!watch) {
        return NULL;
    }
    watch->stream = stream;
    watch->controls[0].fd = open_control_device(input_card);
    watch->controls[1].fd = open_control_device(output_card);
    if ((watch->controls[0].fd < 0 && watch->controls[1].fd < 0) ||
        !tr_worker_try_start(&watch->worker, keep_watch, watch)) {
        free_watch(watch);
        return NULL;
    }
    return watch;
}

void tr_card_watch_stop(tr_card_watch *watch)
{
    if (watch) {
        atomic_store(&watch->stopping, true);
        tr_worker_collect(&watch->worker, true);
        free_watch(watch);
    }
}
