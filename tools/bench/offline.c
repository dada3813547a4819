/* The commands that work on files, each timed as a whole process. */
#include "base/maths.h"
#include "command.h"
#include "material.h"
#include "rows.h"
#include "table.h"

static const double QUICK_S = 0.5;

#define RENDER(in) WORDS(program(), "render", in, "out.wav", "--ir", "room.wav", "--mix", "1")

void render_rows(void)
{
    const double cpu_goal = 1.7;
    const double memory_goal_mb = 30.0;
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

    table_row(peer->cpu_s >= cpu_goal * own->cpu_s,
              "`render`, 5 min through 4 s: CPU | %.2f s | ffmpeg %.2f s | %.2f× less CPU | %g×",
              own->cpu_s, peer->cpu_s, peer->cpu_s / own->cpu_s, cpu_goal);
    table_row(own->wall_s < peer->wall_s,
              "The same: wall time | %.2f s | ffmpeg %.2f s | %.2f× less time | less", own->wall_s,
              peer->wall_s, peer->wall_s / own->wall_s);
    table_row(own->memory_mb <= memory_goal_mb,
              "The same: memory | %.1f MB | ffmpeg %.0f MB | %.1f MB for 30 s | at most %g MB",
              own->memory_mb, peer->memory_mb, tenth->memory_mb, memory_goal_mb);
    table_row(own->cpu_s <= 10.0 * tenth->cpu_s,
              "The same: growth | %.2f s | 30 s of input %.3f s | %.1f× the CPU | at most 10×",
              own->cpu_s, tenth->cpu_s, own->cpu_s / tenth->cpu_s);
}

static void quick_row(const char *work, const command *timed)
{
    usage used;

    command_contest(timed, 1, &used);
    table_row(used.wall_s < QUICK_S, "%s | %.2f s | | %.2f s of CPU | under %g s", work,
              used.wall_s, used.cpu_s, QUICK_S);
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
