#include "base/maths.h"
#include "rows.h"
#include "table.h"

#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EXIT_WRONG_CALL = 2,
    OPEN_FOLDERS = 8,
};

typedef struct {
    const char *name;
    const char *summary;
    void (*print_rows)(void);
} group;

static const group GROUPS[] = {
    {"live", "convolution through the whole engine, against zita-convolver", live_rows},
    {"mono", "an input with two equal sides", mono_row},
    {"callback", "the slowest periods, paced in real time", callback_row},
    {"song", "the longest callback while a whole rig changes song", song_row},
    {"render", "a long file, against ffmpeg", render_rows},
    {"dense", "dense-64, against plain loops and sox", dense_rows},
    {"presets", "the reverbs to play through", preset_rows},
    {"start", "from the command to the first sound", start_row},
    {"turn", "from a turn of a knob to its sound", turn_rows},
    {"silence", "the cost after playing stops", silence_rows},
    {"growth", "the cost of a response ten times as long", growth_rows},
    {"analyze", "a long response", analyze_row},
    {"deconvolve", "a long sweep", deconvolve_row},
};

static char program_path[PATH_MAX];

const char *program(void)
{
    return program_path;
}

static void print_help(FILE *to)
{
    fputs("Usage: tools/bench/run [GROUP]...\n\n"
          "Prints a Markdown table of these groups of rows, or of all of them:\n",
          to);
    for (size_t i = 0; i < TR_COUNT(GROUPS); ++i) {
        fprintf(to, "  %-12s%s\n", GROUPS[i].name, GROUPS[i].summary);
    }
    fprintf(to, "  %-12s%s\n", "served", "whole processes on a JACK server; give it first");
}

static const group *find_group(const char *name)
{
    for (size_t i = 0; i < TR_COUNT(GROUPS); ++i) {
        if (strcmp(GROUPS[i].name, name) == 0) {
            return &GROUPS[i];
        }
    }
    return NULL;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
    (void)about;
    (void)kind;
    (void)place;
    return remove(path);
}

/* In a new process and folder, so that no group inherits another's plans, memory or settings. */
static bool run_group(const group *chosen)
{
    const char *const temporary = getenv("TMPDIR");
    char folder[PATH_MAX];
    int status = -1;

    snprintf(folder, sizeof folder, "%s/tailroom-bench-XXXXXX", temporary ? temporary : P_tmpdir);
    if (!mkdtemp(folder)) {
        give_up("cannot make %s; set TMPDIR to a folder with 400 MB free", folder);
    }

    const pid_t child = fork();

    if (child == 0) {
        if (chdir(folder) != 0 || setenv("XDG_CONFIG_HOME", folder, 1) != 0) {
            give_up("cannot work in %s", folder);
        }
        chosen->print_rows();
        exit(EXIT_SUCCESS);
    }

    /* Ctrl-C ends the child, and the large files are still removed. */
    signal(SIGINT, SIG_IGN);
    if (child > 0) {
        waitpid(child, &status, 0);
    }
    signal(SIGINT, SIG_DFL);
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    if (child > 0 && WIFSIGNALED(status)) {
        give_up("'%s' was stopped: %s", chosen->name, strsignal(WTERMSIG(status)));
    }
    return status == 0;
}

/* The first argument is the program to measure. */
int main(int argc, char **argv)
{
    const size_t named = argc > 2 ? (size_t)argc - 2 : 0;
    bool all_ran = true;

    for (size_t i = 0; i < named; ++i) {
        if (strcmp(argv[2 + i], "--help") == 0) {
            print_help(stdout);
            return EXIT_SUCCESS;
        }
        if (!find_group(argv[2 + i])) {
            fprintf(stderr, "bench: there is no group '%s'\n", argv[2 + i]);
            print_help(stderr);
            return EXIT_WRONG_CALL;
        }
    }
    if (argc < 2 || !realpath(argv[1], program_path)) {
        give_up("the program to measure was not found; use tools/bench/run");
    }

    table_start();
    for (size_t i = 0; i < (named > 0 ? named : TR_COUNT(GROUPS)); ++i) {
        all_ran = run_group(named > 0 ? find_group(argv[2 + i]) : &GROUPS[i]) && all_ran;
    }
    return all_ran ? EXIT_SUCCESS : EXIT_FAILURE;
}
