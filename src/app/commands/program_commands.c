/* Commands that move through the set list, or through all presets while there is none. */
#include "app/commands/command_actions.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const tr_foot_control *foot;
    tr_catalogue catalogue;
    size_t count;
} programs;

/* Free the catalogue even if this fails. */
static tr_status list_programs(const tr_session *session, programs *list, tr_error *error)
{
    *list = (programs){.foot = &session->foot, .count = session->foot.set_list_count};
    if (list->count == 0) {
        TR_TRY(tr_catalogue_read(&list->catalogue, error));
        list->count = list->catalogue.count;
    }
    return list->count > 0 ? TR_OK : tr_fail(error, TR_ERR_FILE, "there are no presets");
}

/* NULL for a gap. */
static const char *program_name(const programs *list, size_t index)
{
    if (!list->catalogue.entries) {
        return list->foot->set_list[index];
    }
    return list->catalogue.entries[index].broken ? NULL : list->catalogue.entries[index].name;
}

/* The place is taken even if its preset fails, so that the next step goes past it. */
static tr_status play_program(tr_session *session, const programs *list, size_t index,
                              tr_error *error)
{
    char name[PATH_MAX];

    if (index >= list->count || !program_name(list, index)) {
        return tr_fail(error, TR_ERR_VALUE, "there is no program %zu; 'setlist' shows them",
                       index + 1);
    }
    snprintf(name, sizeof name, "%s", program_name(list, index));

    const tr_status status = tr_session_load_preset(session, name, error);

    session->program = index + 1;
    session->program_sound = session->history.now.id;
    return status;
}

tr_status tr_do_program(tr_session *session, char *arguments, tr_error *error)
{
    double number = 0.0;
    programs list;

    TR_TRY(tr_quantity_parse(arguments, (tr_range){TR_UNIT_COUNT, 1, TR_MIDI_NUMBERS}, &number,
                             error));

    tr_status status = list_programs(session, &list, error);

    if (status == TR_OK) {
        status = play_program(session, &list, (size_t)number - 1, error);
    }
    tr_catalogue_free(&list.catalogue);
    return status;
}

/* Where the sound being played stands in the list, from 1, or 0. */
static size_t present_place(const tr_session *session, const programs *list)
{
    const tr_sound *const now = &session->history.now;

    if (list->foot->set_list_count > 0) {
        return tr_session_place(session);
    }
    if (session->program > 0 && session->program <= list->count &&
        session->program_sound == now->id) {
        return session->program;
    }
    for (size_t i = 0; now->has_origin && i < list->count; ++i) {
        if (program_name(list, i) && strcmp(program_name(list, i), now->origin.name) == 0) {
            return i + 1;
        }
    }
    return 0;
}

static tr_status step_program(tr_session *session, bool forward, tr_error *error)
{
    programs list;
    tr_status status = list_programs(session, &list, error);

    if (status == TR_OK) {
        const size_t place = present_place(session, &list);
        size_t index = place > 0 ? place - 1 : (forward ? list.count - 1 : 0);

        for (size_t tries = 0; tries < list.count; ++tries) {
            index = (index + (forward ? 1 : list.count - 1)) % list.count;
            if (program_name(&list, index)) {
                break;
            }
        }
        status = play_program(session, &list, index, error);
    }
    tr_catalogue_free(&list.catalogue);
    return status;
}

tr_status tr_do_next(tr_session *session, tr_error *error)
{
    return step_program(session, true, error);
}

tr_status tr_do_previous(tr_session *session, tr_error *error)
{
    return step_program(session, false, error);
}
