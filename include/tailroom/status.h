/* How libtailroom reports failure. */
#ifndef TAILROOM_STATUS_H
#define TAILROOM_STATUS_H

#define TR_API __attribute__((visibility("default")))

/* Marks a function that never allocates, frees, locks, prints or touches a file. */
#define TR_REALTIME

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    TR_OK,
    TR_ERR_MEMORY,
    TR_ERR_VALUE,       /* a wrong name, flag, command or value */
    TR_ERR_FILE,        /* a file cannot be found, read or written */
    TR_ERR_FORMAT,      /* a file's content is not valid */
    TR_ERR_LIMIT,       /* valid, but past a documented limit */
    TR_ERR_SIGNAL,      /* the audio does not hold what the job needs */
    TR_ERR_DEVICE,      /* a sound device or server is missing or has failed */
    TR_ERR_INTERRUPTED, /* stopped on request */
} tr_status;

enum {
    TR_MESSAGE_SIZE = 1024
};

/* Filled by a call that fails. A function that takes one also accepts NULL. */
typedef struct {
    tr_status status;
    char message[TR_MESSAGE_SIZE]; /* what failed, why, and what to do */
} tr_error;

/* A few words for a status, such as "out of memory". */
TR_API const char *tr_status_text(tr_status status);

#ifdef __cplusplus
}
#endif

#endif
