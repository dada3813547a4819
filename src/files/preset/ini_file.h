/* INI text as a list of entries that know their lines. */
#ifndef TR_FILES_PRESET_INI_FILE_H
#define TR_FILES_PRESET_INI_FILE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* A key with its value, or a section's heading. */
typedef struct {
    char *name;
    char *value; /* NULL for a heading; else as it stands, with any quotes and comment */
    size_t line;
} tr_ini_entry;

typedef struct {
    const char *source; /* for messages */
    char *text;         /* which the entries point into */
    tr_ini_entry *entries;
    size_t count;          /* if there are any, the first is a heading */
    tr_ini_entry *heading; /* the last */
} tr_ini;

/*
 * `text` comes from tr_text_decode. A line that starts like a number continues the value above it.
 * A section or key that stands twice is refused. Free `ini` even if this fails.
 */
tr_status tr_ini_parse(const char *text, const char *source, tr_ini *ini, tr_error *error);
tr_status tr_ini_read(const char *path, tr_ini *ini, tr_error *error);
void tr_ini_free(tr_ini *ini);

/* Splits one line at its first "=" or ":", in place. False if it has neither. */
bool tr_ini_split_key(char *line, tr_ini_entry *entry);

/* The next key of a section, given its heading or the key before; NULL after the last. */
tr_ini_entry *tr_ini_next_key(const tr_ini *ini, tr_ini_entry *entry);

/* Both give NULL for what is not there, and `heading` may be NULL. */
tr_ini_entry *tr_ini_section(const tr_ini *ini, const char *name);
tr_ini_entry *tr_ini_key(const tr_ini *ini, tr_ini_entry *heading, const char *name);

typedef enum {
    TR_INI_TEXT, /* a comment starts at " ;" */
    TR_INI_LIST, /* or at "#" */
    TR_INI_WORD, /* or at any ";" */
} tr_ini_form;

/* Takes the comment and the quotes off the value, in place, so call it once. Returns the value. */
char *tr_ini_value(tr_ini_entry *entry, tr_ini_form form);

/* Puts the file and line before the message, and makes a wrong value a fault of the file. */
tr_status tr_ini_blame(const tr_ini *ini, const tr_ini_entry *entry, tr_error *error);

/* Requires `format` in the section, and refuses one that is later than `known`. */
tr_status tr_ini_check_format(const tr_ini *ini, const char *section, unsigned known,
                              tr_error *error);

#endif
