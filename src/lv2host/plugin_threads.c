#include "lv2host/plugin_threads.h"

#include <glob.h>
#include <stdio.h>
#include <unistd.h>

enum {
    LOOK_US = 1000,
    MOST_LOOKS = 1000,
};

static size_t count_awake(void)
{
    glob_t threads = {0};
    size_t awake = 0;

    glob("/proc/self/task/*/stat", GLOB_NOSORT, NULL, &threads);
    for (size_t i = 0; i < threads.gl_pathc; ++i) {
        FILE *const file = fopen(threads.gl_pathv[i], "re");
        char state = 'S';

        if (file) {
            awake += fscanf(file, "%*s (" TR_LV2_THREAD_NAME ") %c", &state) == 1 && state != 'S';
            fclose(file);
        }
    }
    globfree(&threads);
    return awake;
}

void tr_lv2_await_threads(void)
{
    for (int look = 0; look < MOST_LOOKS && count_awake() > 1; ++look) {
        usleep(LOOK_US);
    }
}
