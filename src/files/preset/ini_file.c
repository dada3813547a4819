#include "files/preset/ini_file.h"

#include "base/names.h"
#include "base/quantity.h"
#include "files/text/text_file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ENTRIES = 2048,
    LONGEST_LINE = 65536,
};

bool tr_ini_split_key(char *line, tr_ini_entry *entry)
{
    char *const separator = strpbrk(line, "=:");

    if (separator) {
        *separator = '\0';
        entry->name = tr_trim(line);
        entry->value = tr_trim(separator + 1);
    }
    return separator != NULL;
}

static tr_status add_entry(tr_ini *ini, const tr_ini_entry *found, tr_error *error)
{
    const tr_ini_entry *const twin = found->value ? tr_ini_key(ini, ini->heading, found->name)
                                                  : tr_ini_section(ini, found->name);

    if (found->value && !ini->heading) {
        return tr_fail(error, TR_ERR_FORMAT, "this key stands before any [section] heading");
    }
    if (ini->count == MOST_ENTRIES) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "the file has more keys and sections than any that tailroom reads");
    }
    if (twin) {
        return tr_fail(error, TR_ERR_FORMAT, "'%.200s' is already on line %zu; keep one",
                       found->name, twin->line);
    }
    ini->heading = found->value ? ini->heading : &ini->entries[ini->count];
    ini->entries[ini->count++] = *found;
    return TR_OK;
}

/* `more` lies further on in the text, and moves up to the end of the value. */
static tr_status continue_value(tr_ini_entry *entry, const char *more, tr_error *error)
{
    entry->value = tr_ini_value(entry, TR_INI_LIST);

    const size_t length = strlen(entry->value);

    entry->value[length] = ' ';
    memmove(entry->value + length + 1, more, strlen(more) + 1);
    return length > LONGEST_LINE ? tr_fail(error, TR_ERR_FORMAT, "the value is too long") : TR_OK;
}

/* `line` is trimmed. An indent means nothing, since people indent keys too. */
static tr_status read_line(tr_ini *ini, char *line, tr_ini_entry *found, tr_error *error)
{
    tr_ini_entry *const above = ini->count > 0 ? &ini->entries[ini->count - 1] : NULL;
    char *const close = strchr(line, ']');

    if (strlen(line) > LONGEST_LINE) {
        return tr_fail(error, TR_ERR_FORMAT, "the line is too long; a list may go on over several");
    }
    if (!*line || strchr(";#", *line)) {
        return TR_OK;
    }
    if (above && above->value && strchr("0123456789.-+", *line) &&
        line[strcspn(line, "=;#")] != '=') {
        return continue_value(above, line, error);
    }
    if (*line == '[' && close) {
        *close = '\0';
        found->name = tr_trim(line + 1);
    } else if (*line == '[' || !tr_ini_split_key(line, found)) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "expected 'key = value', a [section] heading or a ; comment");
    }
    return add_entry(ini, found, error);
}

tr_status tr_ini_parse(const char *text, const char *source, tr_ini *ini, tr_error *error)
{
    *ini = (tr_ini){source, strdup(text), calloc(MOST_ENTRIES, sizeof(tr_ini_entry)), .count = 0};
    if (!ini->text || !ini->entries) {
        return tr_fail_memory(error);
    }

    char *rest = ini->text;

    for (size_t number = 1; rest; ++number) {
        tr_ini_entry found = {.line = number};

        if (read_line(ini, tr_trim(strsep(&rest, "\n")), &found, error) != TR_OK) {
            return tr_ini_blame(ini, &found, error);
        }
    }
    return TR_OK;
}

tr_status tr_ini_read(const char *path, tr_ini *ini, tr_error *error)
{
    char *text = NULL;

    *ini = (tr_ini){0};
    TR_TRY(tr_text_read(path, &text, error));

    const tr_status status = tr_ini_parse(text, path, ini, error);

    free(text);
    return status;
}

void tr_ini_free(tr_ini *ini)
{
    free(ini->text);
    free(ini->entries);
    *ini = (tr_ini){0};
}

tr_ini_entry *tr_ini_next_key(const tr_ini *ini, tr_ini_entry *entry)
{
    return entry && entry + 1 < ini->entries + ini->count && entry[1].value ? entry + 1 : NULL;
}

tr_ini_entry *tr_ini_section(const tr_ini *ini, const char *name)
{
    for (size_t i = 0; i < ini->count; ++i) {
        if (!ini->entries[i].value && tr_names_match(ini->entries[i].name, name)) {
            return &ini->entries[i];
        }
    }
    return NULL;
}

tr_ini_entry *tr_ini_key(const tr_ini *ini, tr_ini_entry *heading, const char *name)
{
    tr_ini_entry *entry = tr_ini_next_key(ini, heading);

    while (entry && !tr_names_match(entry->name, name)) {
        entry = tr_ini_next_key(ini, entry);
    }
    return entry;
}

/* A value is quoted if only a comment follows its closing quote. Within it, "" is one quote. */
static bool unquote(char *value)
{
    const char *close = *value == '"' ? strchr(value + 1, '"') : NULL;

    while (close && close[1] == '"') {
        close = strchr(close + 2, '"');
    }
    if (!close || !strchr(";#", close[1 + strspn(close + 1, " \t")])) {
        return false;
    }

    char *to = value;

    for (const char *from = value + 1; from < close; from += *from == '"' ? 2 : 1) {
        *to++ = *from;
    }
    *to = '\0';
    return true;
}

char *tr_ini_value(tr_ini_entry *entry, tr_ini_form form)
{
    char *const value = entry->value;

    if (unquote(value)) {
        return value;
    }
    for (char *at = value; *at; ++at) {
        const bool after_space = at == value || at[-1] == ' ' || at[-1] == '\t';

        if ((*at == ';' && (after_space || form == TR_INI_WORD)) ||
            (*at == '#' && form != TR_INI_TEXT)) {
            *at = '\0';
            break;
        }
    }
    return tr_trim(value);
}

tr_status tr_ini_blame(const tr_ini *ini, const tr_ini_entry *entry, tr_error *error)
{
    tr_error_prefix(error, "%s:%zu", ini->source, entry->line);
    if (error && error->status != TR_ERR_MEMORY) {
        error->status = TR_ERR_FORMAT;
    }
    return error ? error->status : TR_ERR_FORMAT;
}

tr_status tr_ini_check_format(const tr_ini *ini, const char *section, unsigned known,
                              tr_error *error)
{
    tr_ini_entry *const heading = tr_ini_section(ini, section);
    tr_ini_entry *const entry = tr_ini_key(ini, heading, "format");
    double format = 0.0;

    if (!entry) {
        tr_error_set(error, TR_ERR_FORMAT, "the file needs a [%s] section with 'format = %u' in it",
                     section, known);
        return tr_ini_blame(ini, heading ? heading : &(tr_ini_entry){.line = 1}, error);
    }

    const char *const text = tr_ini_value(entry, TR_INI_WORD);

    if (tr_quantity_parse(text, (tr_range){TR_UNIT_COUNT, 1, INT_MAX}, &format, NULL) != TR_OK) {
        tr_error_set(error, TR_ERR_FORMAT, "'%.80s' is not a format; write 'format = %u'", text,
                     known);
    } else if (format > known) {
        tr_error_set(
            error, TR_ERR_FORMAT,
            "format %.0f is from a later release, and this one reads up to %u; upgrade tailroom",
            format, known);
    } else {
        return TR_OK;
    }
    return tr_ini_blame(ini, entry, error);
}
