/*
 * midi.ini in the user's folder. It is read and changed line by line, so a bad line costs only
 * itself and comments stay. An instance with a name has sections of its own, such as
 * [setlist guitar], and reads the plain ones until then. Any thread.
 */
#ifndef TR_APP_MIDI_MIDI_FILE_H
#define TR_APP_MIDI_MIDI_FILE_H

#include "app/midi/foot_control.h"
#include "base/notices.h"

typedef enum {
    TR_MIDI_CONTROLLERS,
    TR_MIDI_SET_LIST,
    TR_MIDI_SECTIONS,
} tr_midi_section;

/*
 * `instance` is "" for the one with no name. `foot` starts empty; clear it even if this fails. No
 * file means no mappings. `complaints` hears of each line that is left out.
 */
tr_status tr_midi_file_read(const char *instance, tr_foot_control *foot,
                            const tr_notices *complaints, tr_error *error);

typedef struct {
    const char *instance;
    tr_midi_section section; /* the one that `apply` changes */
    tr_status (*apply)(tr_foot_control *foot, const void *context, tr_error *error);
    const void *context;
} tr_midi_edit;

/* Reads the file afresh into `foot`, changes it and writes it, while other instances wait. */
tr_status tr_midi_file_edit(const tr_midi_edit *edit, tr_foot_control *foot, tr_error *error);

#endif
