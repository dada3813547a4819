#include "app/session/stop_signals.h"

#include "base/maths.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_bool requested;

static void request_stop(int number)
{
    (void)number;
    atomic_store(&requested, true);
}

void tr_stop_signals_catch(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = request_stop};

    for (size_t i = 0; i < TR_COUNT(numbers); ++i) {
        struct sigaction before;

        /* Under nohup, a closed terminal is meant to change nothing. */
        sigaction(numbers[i], NULL, &before);
        if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN) {
            sigaction(numbers[i], &action, NULL);
        }
    }
    signal(SIGPIPE, SIG_IGN);
}

bool tr_stop_requested(void)
{
    return atomic_load(&requested);
}
