#include "app/commands/typed_line.h"

#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "base/names.h"
#include "engine/nodes/convolver.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A word with no dot or slash is a file only where nothing else can be meant. */
static bool is_file_here(const char *name, bool only_files)
{
    static const char *const KEYWORDS[] = {"none", "input", "demo", TR_SIMULATED_ROOM, NULL};
    struct stat info;

    return *name != '/' && (only_files || strpbrk(name, "./")) &&
           tr_choice_parse(name, KEYWORDS, &(size_t){0}, NULL) != TR_OK && stat(name, &info) == 0 &&
           !S_ISDIR(info.st_mode);
}

/* One name, or several with commas between. */
static void write_files(FILE *line, char *names, const char *here, bool only_files)
{
    const char *const separators = is_file_here(names, only_files) ? "" : ",";

    for (char *rest = names; rest;) {
        const char *const piece = strsep(&rest, separators);
        const char *const name = piece + strspn(piece, " ");
        const int quoted = *name && strchr("\"'", *name) && !is_file_here(name, only_files);
        char bare[PATH_MAX];

        snprintf(bare, sizeof bare, "%s", name);
        if (is_file_here(quoted ? tr_unquote_name(bare) : name, only_files)) {
            const char *const quote = !quoted && *separators && strchr(here, ',') ? "\"" : "";

            fprintf(line, "%s%.*s%s/%s%s", quote, quoted, name, here, name + quoted, quote);
        } else {
            fputs(piece, line);
        }
        fputs(rest ? "," : "", line);
    }
}

static void write_anchored(FILE *line, tr_argument takes, char *arguments, const char *here)
{
    const size_t key = takes == TR_TAKES_KEY_AND_VALUE ? strcspn(arguments, " \t=") : 0;
    char *const names = arguments + key + (key > 0 ? strspn(arguments + key, " \t=") : 0);
    bool on = false;

    fprintf(line, "%.*s", (int)(names - arguments), arguments);
    if (takes != TR_TAKES_NEW_FILE) {
        write_files(line, names, here,
                    takes == TR_TAKES_FILES || takes == TR_TAKES_SOURCE ||
                        memmem(arguments, key, "file", strlen("file")) ||
                        memmem(arguments, key, "cab", strlen("cab")));
    } else if (tr_switch_parse(names, &on, NULL) == TR_OK) {
        fputs(names, line);
    } else {
        const char *const name = tr_unquote_name(names);

        fprintf(line, "%s%s%s", strchr("/~-", *name) ? "" : here, strchr("/~-", *name) ? "" : "/",
                name);
    }
}

char *tr_typed_line(const char *typed, bool anchors)
{
    const tr_command *const command = tr_command_find(typed, false);
    char *const copy = strdup(typed + strspn(typed, " \t:"));
    char *text = NULL;
    size_t size = 0;
    FILE *const line = copy ? open_memstream(&text, &size) : NULL;
    char here[PATH_MAX];

    if (line && !strchr("#;", *copy)) {
        const tr_argument takes = command ? command->takes : TR_TAKES_WORDS;
        char *rest = copy;

        fprintf(line, "%s ", tr_take_word(&rest));
        rest = tr_cut_comment(rest, takes >= TR_TAKES_NAME);

        /* The quotes of a file's own name are safe inside its path. */
        anchors |= *rest && strchr("\"'", *rest) && takes != TR_TAKES_NEW_FILE;
        if (anchors && takes >= TR_TAKES_PRESET && getcwd(here, sizeof here)) {
            write_anchored(line, takes, rest, here);
        } else {
            fputs(rest, line);
        }
    }
    if (line) {
        fclose(line);
    }
    free(copy);
    return text;
}
