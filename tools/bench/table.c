#include "table.h"

#include "base/names.h"
#include "dsp/effects/vector.h"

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
           tr_cpu_has_avx512() ? "AVX-512" : (tr_cpu_has_avx2() ? "AVX2" : "portable"));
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

/* To the descriptors, since hosting a plug-in silences the streams. */
void table_row(const char *format, ...)
{
    va_list values;

    va_start(values, format);
    dprintf(STDOUT_FILENO, "| ");
    vdprintf(STDOUT_FILENO, format, values);
    dprintf(STDOUT_FILENO, " |\n");
    va_end(values);
}

void give_up(const char *format, ...)
{
    va_list values;

    va_start(values, format);
    dprintf(STDERR_FILENO, "bench: ");
    vdprintf(STDERR_FILENO, format, values);
    dprintf(STDERR_FILENO, "\n");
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
