#include "app/commands/command_text.h"

#include "base/names.h"
#include "files/preset/catalogue.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char BLANKS[] = " \t";

static bool is_one_of(char letter, const char *letters)
{
    return letter != '\0' && strchr(letters, letter);
}

char *tr_take_word(char **line)
{
    char *const word = *line;
    char *const end = word + strcspn(word, BLANKS);

    *line = tr_trim(end + (*end != '\0'));
    *end = '\0';
    return word;
}

char *tr_unquote_name(char *name)
{
    const size_t length = strlen(name);

    if (length < 2 || !strchr("\"'", name[0]) || name[length - 1] != name[0]) {
        return name;
    }
    name[length - 1] = '\0';
    return name + 1;
}

/* The length of a quoted word at `at` with both its quotes, or 0. The ' of "it's" opens none. */
static size_t quoted_length(const char *text, size_t at)
{
    const char quote = text[at];

    if (!is_one_of(quote, "\"'") || (at > 0 && !is_one_of(text[at - 1], " \t,="))) {
        return 0;
    }
    for (size_t end = at + 1; text[end]; ++end) {
        if (text[end] == quote && text[end + 1] == quote) {
            ++end;
        } else if (text[end] == quote && strchr(" \t,", text[end + 1])) {
            return end + 1 - at;
        }
    }
    return 0;
}

/* The place of the next of `marks` outside quotes, or of the end. */
static size_t find_unquoted(const char *text, size_t at, const char *marks)
{
    while (text[at] && !strchr(marks, text[at])) {
        const size_t quoted = quoted_length(text, at);

        at += quoted > 0 ? quoted : 1;
    }
    return at;
}

/* Whether the first `length` bytes, or all of them after the first word, name a file or preset. */
static bool names_something(const char *text, size_t length)
{
    char name[PATH_MAX];
    tr_preset_entry entry;

    snprintf(name, sizeof name, "%.*s", (int)length, text);

    const char *const whole = tr_trim(name);
    const char *const rest = whole + strcspn(whole, " \t=");

    return access(rest + strspn(rest, " \t="), F_OK) == 0 ||
           (tr_catalogue_find(whole, &entry, NULL) == TR_OK && access(entry.path, F_OK) == 0);
}

char *tr_cut_comment(char *text, bool has_names)
{
    enum {
        MOST_MARKS = 8 /* that are looked up as the end of a name */
    };
    const size_t length = strlen(text);
    size_t cut = length;
    size_t marks = 0;

    for (size_t at = 0; (at = find_unquoted(text, at, "#;")) < length; ++at) {
        if (at > 0 && !is_one_of(text[at - 1], BLANKS)) {
            continue;
        }
        if ((has_names && ++marks <= MOST_MARKS && names_something(text, at)) ||
            (cut == length && (!has_names || strchr(BLANKS, text[at + 1])))) {
            cut = at;
        }
    }
    if (cut < length && !(has_names && names_something(text, length))) {
        text[cut] = '\0';
    }
    return tr_trim(text);
}

bool tr_list_has_commas(const char *list)
{
    return list[find_unquoted(list, 0, ",")] != '\0';
}

char *tr_take_listed_name(char **list, const char *separators)
{
    char *const start = *list + strspn(*list, BLANKS);
    const size_t quoted = quoted_length(start, 0);
    char *const end = start + quoted + strcspn(start + quoted, separators);

    *list = *end ? end + 1 : NULL;
    *end = '\0';
    if (strlen(tr_trim(start)) != quoted || quoted == 0) {
        return start;
    }

    const char quote = *start;
    char *to = start;

    for (const char *from = start + 1; from < start + quoted - 1; from += *from == quote ? 2 : 1) {
        *to++ = *from;
    }
    *to = '\0';
    return start;
}

const char *tr_quote_listed_name(const char *name, char *text, size_t size)
{
    const size_t length = strlen(name);
    size_t used = 0;

    if (length > 0 && !strpbrk(name, ",#;\"'") && name[0] != ' ' && name[length - 1] != ' ' &&
        !tr_names_match(name, "none")) {
        snprintf(text, size, "%s", name);
        return text;
    }
    text[used++] = '"';
    for (; *name && used + sizeof "\"\"\"" <= size; ++name) {
        if (*name == '"') {
            text[used++] = '"';
        }
        text[used++] = *name;
    }
    memcpy(text + used, "\"", sizeof "\"");
    return text;
}
