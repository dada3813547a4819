/* The cause and the remedy for an errno, to follow a file's name in a message. */
#ifndef TR_FILES_TEXT_FAILURE_H
#define TR_FILES_TEXT_FAILURE_H

const char *tr_read_failure(int number);
const char *tr_write_failure(int number);

#endif
