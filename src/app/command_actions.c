#include "app/command_actions.h"

#include "base/names.h"

#include <string.h>
#include <unistd.h>

char *tr_take_word(char **line)
{
    char *const word = *line;
    char *const end = word + strcspn(word, " \t");

    *line = tr_trim(end + (*end != '\0'));
    *end = '\0';
    return word;
}

char *tr_unquote_name(char *name)
{
    const size_t length = strlen(name);

    if (length < 2 || !strchr("\"'", name[0]) || name[length - 1] != name[0] ||
        access(name, F_OK) == 0) {
        return name;
    }
    name[length - 1] = '\0';
    return name + 1;
}
