#include "table.h"

#include "base/cpu.h"
#include "base/names.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_processor(void)
{
    FILE *const file = fopen("/proc/cpuinfo", "r");
    const char *name = "An unnamed processor";
    char line[256];

    while (file && fgets(line, sizeof line, file)) {
        char *const colon = strchr(line, ':');

        if (colon && strstr(line, "model name") == line) {
            name = tr_trim(colon + 1);
            break;
        }
    }
    printf("%s, %ld cores, %s loops", name, sysconf(_SC_NPROCESSORS_ONLN),
           tr_cpu_has_avx2() ? "AVX2" : "portable");
    if (file) {
        fclose(file);
    }
}

void table_start(void)
{
    double load = 0.0;

    print_processor();
    if (getloadavg(&load, 1) == 1) {
        printf(", load average %.2f at the start", load);
    }
    printf(".\n\n| Work | tailroom | Against | Result |\n|---|---|---|---|\n");
    fflush(stdout);
}

void table_row(const char *format, ...)
{
    va_list values;

    va_start(values, format);
    printf("| ");
    vprintf(format, values);
    printf(" |\n");
    va_end(values);
    fflush(stdout);
}

void give_up(const char *format, ...)
{
    va_list values;

    va_start(values, format);
    fputs("bench: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    _exit(EXIT_FAILURE);
}

void insist(tr_status status, const tr_error *error)
{
    if (status != TR_OK) {
        give_up("%s", error->message);
    }
}

void *allocate(size_t count, size_t size)
{
    void *const memory = calloc(count, size);

    if (!memory) {
        give_up("out of memory");
    }
    return memory;
}
