/* A small LV2 host on lilv. It knows the plug-in only by its Turtle. */
#ifndef TR_TESTS_PLUGIN_HOST_H
#define TR_TESTS_PLUGIN_HOST_H

#include <stdbool.h>
#include <stddef.h>

#define HOSTED_STEREO "urn:tailroom:reverb"
#define HOSTED_MONO "urn:tailroom:reverb-mono"

enum {
    HOSTED_RATE_HZ = 48000,
    HOSTED_BLOCK = 128,
};

typedef struct hosted_plugin hosted_plugin;

/* A cmocka group's set-up and teardown. */
int host_open(void **state);
int host_close(void **state);

/* Active, with its ports at their defaults. */
hosted_plugin *hosted_new(const char *uri);
void hosted_free(hosted_plugin *hosted);

/* It must not allocate, lock or write. */
void hosted_reactivate(hosted_plugin *hosted);

float *hosted_port(hosted_plugin *hosted, const char *symbol);

/* Messages for the next run. A NULL path asks which file is chosen. */
void hosted_send_file(hosted_plugin *hosted, const char *path);
void hosted_send_tempo(hosted_plugin *hosted, float bpm);

/* One call of `run`, in place. Unless it is freewheeling, that must not allocate, lock or write. */
void hosted_run(hosted_plugin *hosted, float *left, float *right, size_t frames);

/* Lifts that for one run: the first, if its ports ask for slow work. */
void hosted_allow_work(hosted_plugin *hosted);

/* Does the jobs that wait, and returns how many. One other thread than that of `run` may call it.
 */
size_t hosted_work(hosted_plugin *hosted);

/* Runs for no frames and works, until the plug-in asks for no more. */
void hosted_settle(hosted_plugin *hosted);

/* The file that the plug-in last named, and all that it has logged as an error or a note. */
const char *hosted_file(const hosted_plugin *hosted);
const char *hosted_log(const hosted_plugin *hosted);

/* A project is a folder, with state.ttl and links to the files. */
void hosted_save(hosted_plugin *hosted, const char *folder);
void hosted_restore(hosted_plugin *hosted, const char *folder, bool with_ports);
void hosted_load_preset(hosted_plugin *hosted, const char *name);

#endif
