/* The words, quotes and comments of a command line. */
#ifndef TR_APP_COMMANDS_COMMAND_TEXT_H
#define TR_APP_COMMANDS_COMMAND_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Cuts the first word off `*line`, and leaves the rest there, trimmed. */
char *tr_take_word(char **line);

/* Takes the quotes off a name that was typed or dragged in. */
char *tr_unquote_name(char *name);

/*
 * Cuts off a comment, which starts at a # or ; after a space and outside quotes. Where the text may
 * hold names, the mark needs a space after it too, and the name of a file or preset that exists is
 * never cut, so this may wait for a disk. Returns the text, trimmed.
 */
char *tr_cut_comment(char *text, bool has_names);

/* Whether a list has a comma outside quotes. */
bool tr_list_has_commas(const char *list);

/* Cuts the first name off `*list`, which is NULL after the last. In quotes, a doubled one is one.
 */
char *tr_take_listed_name(char **list, const char *separators);

/* Writes a name so that a list reads it back, in quotes if need be. Returns `text`. */
const char *tr_quote_listed_name(const char *name, char *text, size_t size);

#endif
