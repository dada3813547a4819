/*
 * The threads that plug-ins start as they load. They are known by their name, which a new thread
 * inherits from the one that starts it.
 */
#ifndef TR_LV2HOST_PLUGIN_THREADS_H
#define TR_LV2HOST_PLUGIN_THREADS_H

#define TR_LV2_THREAD_NAME "tailroom-lv2"

/*
 * Waits until the other threads of that name sleep, for a second at most. zita-convolver, as in
 * Guitarix, hangs if it is told to stop a thread that has not yet had a turn on a processor.
 */
void tr_lv2_await_threads(void);

#endif
