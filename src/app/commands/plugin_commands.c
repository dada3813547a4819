/* A plug-in's description is read from disk when it is first named, so that is done ahead in a
 * task. */
#include "app/commands/command_actions.h"
#include "app/session/sound.h"
#include "base/names.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    tr_task task;
    tr_command_action *action;
    char plugin[TR_MESSAGE_SIZE];
    char arguments[TR_MESSAGE_SIZE];
} looking_up;

/* The action reports what is wrong. */
static tr_status look_up(void *context, const tr_notices *notices, tr_error *error)
{
    tr_patch *const patch = tr_patch_new();

    (void)notices;
    if (!patch) {
        return tr_fail_memory(error);
    }
    tr_patch_add_node(patch, "", ((looking_up *)context)->plugin, NULL);
    tr_patch_free(patch);
    return TR_OK;
}

static tr_status act(tr_session *session, void *context, tr_status status, tr_error *error)
{
    looking_up *const job = context;

    return status == TR_OK ? job->action(session, job->arguments, error) : status;
}

static tr_status start(tr_session *session, const char *plugin, tr_command_action *action,
                       const char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(looking_up), .work = look_up, .finish = act};
    looking_up *const job = tr_task_new(&type, TR_LANE_EDIT);

    if (job) {
        job->action = action;
        snprintf(job->plugin, sizeof job->plugin, "%s", plugin);
        snprintf(job->arguments, sizeof job->arguments, "%s", arguments);
    }
    return tr_session_start(session, job, error);
}

tr_status tr_do_add_any(tr_session *session, char *arguments, tr_error *error)
{
    const tr_node_type *const *type = tr_node_types;
    char word[TR_MESSAGE_SIZE];

    snprintf(word, sizeof word, "%.*s", (int)strcspn(arguments, " \t"), arguments);
    while (*type && !(*type)->find_plugin && !tr_names_match(word, (*type)->name)) {
        ++type;
    }
    return *type && (*type)->find_plugin ? start(session, word, tr_do_add, arguments, error)
                                         : tr_do_add(session, arguments, error);
}

tr_status tr_do_set_any(tr_session *session, char *arguments, tr_error *error)
{
    const size_t length = strcspn(arguments, " \t=");
    const char *const dot = memrchr(arguments, '.', length);
    const char *const key = dot ? dot + 1 : arguments;
    const char *const value = arguments + length + strspn(arguments + length, " \t=");

    return arguments + length == key + strlen("plugin") &&
                   strncasecmp(key, "plugin", strlen("plugin")) == 0
               ? start(session, value, tr_do_set, arguments, error)
               : tr_do_set(session, arguments, error);
}
