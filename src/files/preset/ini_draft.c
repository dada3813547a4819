#include "files/preset/ini_draft.h"

#include "base/printable.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"

#include <stdlib.h>
#include <string.h>

tr_status tr_ini_draft_open(tr_ini_draft *draft, tr_error *error)
{
    *draft = (tr_ini_draft){0};
    draft->stream = open_memstream(&draft->text, &draft->size);
    return draft->stream ? TR_OK : tr_fail_memory(error);
}

void tr_ini_draft_text(const tr_ini_draft *draft, const char *key, const char *text)
{
    char shown[PATH_MAX];
    const size_t length = strlen(tr_printable(text, shown, sizeof shown));
    const bool quoted =
        length > 0 && (strchr("\" ", shown[0]) || shown[length - 1] == ' ' || strchr(shown, ';'));

    fprintf(draft->stream, "%s = %s", key, quoted ? "\"" : "");
    for (const char *at = shown; *at; ++at) {
        if (quoted && *at == '"') {
            fputc('"', draft->stream);
        }
        fputc(*at, draft->stream);
    }
    fputs(quoted ? "\"\n" : "\n", draft->stream);
}

tr_status tr_ini_draft_close(tr_ini_draft *draft, char **text, tr_error *error)
{
    const bool whole = !ferror(draft->stream);

    if (fclose(draft->stream) != 0 || !whole || !draft->text) {
        free(draft->text);
        return tr_fail_memory(error);
    }
    *text = draft->text;
    return TR_OK;
}

tr_status tr_ini_draft_save(tr_ini_draft *draft, const char *path, tr_error *error)
{
    char *text = NULL;

    TR_TRY(tr_ini_draft_close(draft, &text, error));

    tr_status status = tr_make_folders_for(path, error);

    if (status == TR_OK) {
        status = tr_text_write(path, text, true, error);
    }
    free(text);
    return status;
}
