/* The commands that work on files, each timed as a whole process. */
#include "base/maths.h"
#include "command.h"
#include "material.h"
#include "rows.h"
#include "table.h"

#define RENDER(in) WORDS(program(), "render", in, "out.wav", "--ir", "room.wav", "--mix", "1")

void render_rows(void)
{
    const command commands[] = {
        {.words = RENDER("long.wav"), .output = "out.wav"},
        {.words = WORDS("ffmpeg", "-nostdin", "-max_size", "131072", "-i", "long.wav", "-i",
                        "room.wav", "-filter_complex", "afir=gtype=none:minp=16384:maxp=16384",
                        "-c:a", "pcm_f32le", "peer.wav"),
         .output = "peer.wav"},
        {.words = RENDER("short.wav"), .output = "out.wav"},
    };
    usage used[TR_COUNT(commands)];
    const usage *const own = &used[0];
    const usage *const peer = &used[1];
    const usage *const tenth = &used[2];

    write_room("room.wav", 4.0);
    write_noise("long.wav", 300);
    write_noise("short.wav", 30);
    command_contest(commands, TR_COUNT(commands), used);

    table_row("`render` 5 min through 4 s: CPU | %.2f s | ffmpeg %.2f s | %.2f× less CPU",
              own->cpu_s, peer->cpu_s, peer->cpu_s / own->cpu_s);
    table_row("`render` 5 min: wall time | %.2f s | ffmpeg %.2f s | %.2f× less time", own->wall_s,
              peer->wall_s, peer->wall_s / own->wall_s);
    table_row("`render` 5 min: memory | %.1f MB | ffmpeg %.0f MB | %.1f MB for 30 s",
              own->memory_mb, peer->memory_mb, tenth->memory_mb);
    table_row("`render` 5 min: growth | %.2f s | 30 s of input %.3f s | %.1f× the CPU", own->cpu_s,
              tenth->cpu_s, own->cpu_s / tenth->cpu_s);
}

static void quick_row(const char *work, const command *timed)
{
    usage used;

    command_contest(timed, 1, &used);
    table_row("%s | %.2f s | | %.2f s of CPU", work, used.wall_s, used.cpu_s);
}

void analyze_row(void)
{
    write_room("room.wav", 10.0);
    quick_row("`analyze`, 10 s", &(command){.words = WORDS(program(), "analyze", "room.wav")});
}

void deconvolve_row(void)
{
    write_room("room.wav", 2.0);
    command_run(&(command){.words = WORDS(program(), "sweep", "sweep.wav", "--seconds", "10")});
    command_run(&(command){.words = RENDER("sweep.wav")});
    quick_row("`deconvolve`, 10 s sweep",
              &(command){.words = WORDS(program(), "deconvolve", "sweep.wav", "out.wav", "ir.wav"),
                         .output = "ir.wav"});
}
