#include "command.h"

#include "base/monotonic.h"
#include "table.h"
#include "timing.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    ROUNDS = 7,
    MOST_WORDS = 32,
};

static const char *const LOG = "stderr.txt";

static _Noreturn void become(const command *what, int input, int output)
{
    const int log = open(LOG, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR);
    char *words[MOST_WORDS + 1] = {strdup(what->words[0])};

    for (size_t i = 1; i < MOST_WORDS && what->words[i]; ++i) {
        words[i] = strdup(what->words[i]);
    }
    dup2(input, STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    execvp(words[0], words);
    give_up("it cannot be run: is it installed?");
}

static _Noreturn void show_failure(const command *what)
{
    FILE *const log = fopen(LOG, "r");
    char said[TR_MESSAGE_SIZE] = "";

    if (log) {
        said[fread(said, 1, sizeof said - 1, log)] = '\0';
        fclose(log);
    }
    give_up("%s %s failed:\n%s", what->words[0], what->words[1], said);
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

usage command_run(const command *what)
{
    int input[2];
    int output[2];
    char answer[BUFSIZ];
    struct rusage used;
    int status = 0;

    if (pipe2(input, O_CLOEXEC) != 0 || pipe2(output, O_CLOEXEC) != 0) {
        give_up("cannot make a pipe");
    }
    dprintf(input[1], "%s", what->input ? what->input : "");
    close(input[1]);
    if (what->output) {
        unlink(what->output);
    }

    const double start_s = tr_monotonic_s();
    const pid_t child = fork();

    if (child == 0) {
        become(what, input[0], output[1]);
    }
    close(input[0]);
    close(output[1]);

    ssize_t got = read(output[0], answer, sizeof answer);
    const double answer_s = tr_monotonic_s() - start_s;

    while (got > 0) {
        got = read(output[0], answer, sizeof answer);
    }
    close(output[0]);
    if (child < 0 || wait4(child, &status, 0, &used) != child || status != 0) {
        show_failure(what);
    }
    return (usage){
        .cpu_s = seconds_of(used.ru_utime) + seconds_of(used.ru_stime),
        .wall_s = tr_monotonic_s() - start_s,
        .answer_s = answer_s,
        .memory_mb = (double)used.ru_maxrss * 1024.0 / 1e6,
    };
}

static usage median_usage(const usage runs[ROUNDS])
{
    double cpu_s[ROUNDS];
    double wall_s[ROUNDS];
    double answer_s[ROUNDS];
    double memory_mb[ROUNDS];

    for (size_t i = 0; i < ROUNDS; ++i) {
        cpu_s[i] = runs[i].cpu_s;
        wall_s[i] = runs[i].wall_s;
        answer_s[i] = runs[i].answer_s;
        memory_mb[i] = runs[i].memory_mb;
    }
    return (usage){median(cpu_s, ROUNDS), median(wall_s, ROUNDS), median(answer_s, ROUNDS),
                   median(memory_mb, ROUNDS)};
}

void command_contest(const command *commands, size_t count, usage *medians)
{
    usage *const runs = allocate(count * ROUNDS, sizeof(usage));

    for (size_t round = 0; round < ROUNDS; ++round) {
        for (size_t i = 0; i < count; ++i) {
            runs[i * ROUNDS + round] = command_run(&commands[i]);
        }
    }
    for (size_t i = 0; i < count; ++i) {
        medians[i] = median_usage(runs + i * ROUNDS);
    }
    free(runs);
}
