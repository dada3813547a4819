/* Keeps what ALSA, JACK and PortAudio print off the terminal. */
#ifndef TR_HOST_LIBRARY_NOISE_H
#define TR_HOST_LIBRARY_NOISE_H

#include <stdbool.h>

/* Before any call into the libraries. What is shown goes to stderr, never among the results. */
void tr_library_noise_show(bool shown);

/* What the calling thread prints to stderr is noise, and so it is for the threads that it starts.
 */
void tr_library_noise_mark_thread(void);

#endif
