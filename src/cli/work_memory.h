#ifndef TR_CLI_WORK_MEMORY_H
#define TR_CLI_WORK_MEMORY_H

/*
 * For a short command that makes and drops large buffers: from now on freed memory is used again,
 * and comes in huge pages where the system has them. Page faults can otherwise take half its time.
 */
void tr_work_memory_prepare(void);

/* For playing live, where memory is locked: large blocks go back to the system when freed. */
void tr_live_memory_prepare(void);

#endif
