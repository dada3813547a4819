/* Keeps what ALSA, JACK and PortAudio print off the terminal. */
#ifndef TR_HOST_LIBRARY_NOISE_H
#define TR_HOST_LIBRARY_NOISE_H

#include <stdbool.h>

/* Before any call into the libraries. What is shown goes to stderr, never among the results. */
void tr_library_noise_show(bool shown);

/* Whether the last call of tr_library_noise_show asked for it. */
bool tr_library_noise_is_shown(void);

/* Treats as noise what the calling thread, and any thread that it starts, prints to stderr. */
void tr_library_noise_mark_thread(void);

/*
 * Treats as noise all that goes to the streams stdout and stderr from now on, as plug-ins print
 * from any thread. What plays a sound therefore writes its own text to the descriptors.
 */
void tr_library_noise_take_streams(void);

#endif
