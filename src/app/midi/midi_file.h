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

/* As if none of it were in the file yet. */
void tr_midi_section_copy(tr_foot_control *to, const tr_foot_control *from,
                          tr_midi_section section);

typedef struct {
    tr_midi_section section; /* the one that `apply` changes */
    tr_status (*apply)(tr_foot_control *foot, const void *context, tr_error *error);
    const void *context;
    const char *instance;
    const tr_foot_control
        *held[TR_MIDI_SECTIONS]; /* has the section in place of the file; or NULL */
} tr_midi_edit;

/*
 * Reads the file afresh into `foot`, changes it and writes it, while other instances wait. If only
 * the writing fails, `unstored` says why and the change stands.
 */
tr_status tr_midi_file_edit(const tr_midi_edit *edit, tr_foot_control *foot, tr_error *unstored,
                            tr_error *error);

#endif
