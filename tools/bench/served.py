#!/usr/bin/python3
"""served.py PROGRAM [SECONDS]: what whole processes cost on a sound server, beside their peers.

All contenders run at once on one core and one dummy JACK server. CPU time is that of all their
threads, from /proc/PID/task/*/schedstat, less what jack_thru takes for just being woken.
"""
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import jack
import numpy
import soundfile

RATE = 48000
TURNS = 5
SETTLE_S = 3
TAIL_S = 8  # longer than that of hall
DRAGONFLY_HALL = "https://github.com/michaelwillis/dragonfly-reverb"
GUITARIX = "http://guitarix.sourceforge.net/plugins/gx_amp_stereo#GUITARIX_ST"
LINE_BYTES = 64
PAGE_BYTES = 4096

# Percentages of a core: beyond what jack_thru takes, and in all.
Usage = namedtuple("Usage", "share whole_share memory_mb")


@contextmanager
def running(*words):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(list(map(str, words)), stdin=subprocess.PIPE, **quiet)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(5)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def await_ports(client):
    """The client's first two audio inputs, and its first two outputs."""
    for _ in range(300):
        listing = subprocess.run(["jack_lsp", "-p", "-t"], capture_output=True, text=True).stdout
        lines = listing.splitlines()
        inputs, outputs = [], []
        for name, properties, kind in zip(lines[::3], lines[1::3], lines[2::3]):
            if name.startswith(client + ":") and "audio" in kind:
                (inputs if "input" in properties else outputs).append(name)
        if len(outputs) >= 2:
            return inputs[:2], outputs[:2]
        time.sleep(0.1)
    sys.exit(f"bench: {client} did not start")


def connect(sources, destinations):
    """Some clients have made the connection by themselves."""
    for ends in zip(sources, destinations):
        subprocess.run(["jack_connect", *ends], capture_output=True)


def cpu_s(process):
    if process.poll() is not None:
        sys.exit(f"bench: {process.args[0]} has stopped")
    total = 0
    for task in Path(f"/proc/{process.pid}/task").iterdir():
        total += int((task / "schedstat").read_text().split()[0])
    return total / 1e9


def resident_mb(process):
    """Without the server's shared memory, which every client maps."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return sum(int(status.split(kind)[1].split()[0]) for kind in ("RssAnon:", "RssFile:")) / 1024


def write_room(seconds, period):
    frames = numpy.random.default_rng(1).normal(0, 1, (seconds * RATE, 2))
    frames *= 0.001 ** (numpy.arange(len(frames))[:, None] / len(frames))
    soundfile.write("room.wav", frames / numpy.linalg.norm(frames, axis=0), RATE, "FLOAT")
    lines = [f"/convolver/new 2 2 {period} {len(frames)} 0.5"]
    lines += [f"/impulse/read {n} {n} 1 0 0 0 {n} {Path('room.wav').resolve()}" for n in (1, 2)]
    Path("room.conf").write_text("\n".join(lines) + "\n")


def serve(stack, period):
    """Starts the server, and gives its playback and capture ports."""
    driver = ("-d", "dummy", "-r", RATE, "-p", period)
    stack.enter_context(running("jackd", "-n", os.environ["JACK_DEFAULT_SERVER"], *driver))
    return await_ports("system")


def contest(program, period, contenders, seconds):
    """Each contender's Usage. One named "silent" gets no input."""
    live = (program, "live", "--headless", "--backend", "jack")
    with ExitStack() as stack:
        playback, capture = serve(stack, period)
        stack.enter_context(running("jack_simple_client", "source"))
        _, tones = await_ports("source")

        processes = {}
        for name, words in {"jack_thru": ("jack_thru",), **contenders}.items():
            if str(words[0]).startswith("--"):
                words = (*live, "--name", name, "--input", "1,2", *words)
            processes[name] = stack.enter_context(running(*words))
            inputs, outputs = await_ports(name)
            connect(capture + outputs, inputs + playback)
            if name != "silent":
                connect(tones, inputs)
        time.sleep(TAIL_S if "silent" in contenders else SETTLE_S)

        shares = {name: [] for name in processes}
        for _ in range(TURNS):
            start = {name: cpu_s(process) for name, process in processes.items()}
            time.sleep(seconds / TURNS)
            used = {name: cpu_s(process) - start[name] for name, process in processes.items()}
            for name in processes:
                shares[name].append(100 * used[name] * TURNS / seconds)
        return {
            name: Usage(
                statistics.median(numpy.subtract(shares[name], shares["jack_thru"])),
                statistics.median(shares[name]),
                resident_mb(processes[name]),
            )
            for name in contenders
        }


def count_misses(program, sound, period, line_bytes, cache_lines, evict):
    """The engine's misses of code and of data in a simulated cache, and the periods that it ran."""
    player = program.parent / "tools/bench/footprint"
    if not player.exists():
        sys.exit("bench: counting cache lines needs valgrind; install it, and remove the build")
    size = cache_lines * line_bytes
    first_level = f"{2 * line_bytes},2,{line_bytes}"
    words = (
        *("valgrind", "--tool=callgrind", "--callgrind-out-file=misses", "--cache-sim=yes"),
        *("--instr-atstart=no", "--collect-atstart=no"),
        *(f"--I1={first_level}", f"--D1={first_level}", f"--LL={size},16,{line_bytes}"),
        *(player, sound, period, size if evict else 0, line_bytes),
    )
    folder = Path(tempfile.mkdtemp(dir="."))
    ran = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True, text=True)
    if ran.returncode != 0:
        sys.exit(f"bench: valgrind failed:\n{ran.stderr}")
    profile = (folder / "misses").read_text()
    names, totals = re.findall(r"^(?:events|totals): (.*)", profile, re.MULTILINE)
    misses = dict(zip(names.split(), map(int, totals.split())))
    return misses["ILmr"], misses["DLmr"] + misses["DLmw"], int(ran.stdout)


def footprint(program, sound, period):
    """The words that start a client which touches as much memory, and cells that say how much."""
    code, data, periods = count_misses(program, sound, period, LINE_BYTES, 1 << 13, True)
    pages = sum(count_misses(program, sound, period, PAGE_BYTES, 1 << 10, True)[:2]) // periods
    all_lines = sum(count_misses(program, sound, period, LINE_BYTES, 1 << 20, False)[:2])
    return (
        (program.parent / "tools/bench/touch", "limit", (code + data) // periods, all_lines),
        f"{code // periods} | {data // periods} | {pages}",
    )


def compare(program, work, memory, period, contenders, peer_name, seconds):
    """Prints the row against the peer. Gives each Usage, and the row against the memory limit."""
    limit, touched = memory
    used = contest(program, period, {**contenders, "limit": limit}, seconds)
    own, peer = used["own"].share, used["peer"].share
    print(f"| {work} | {own:.2f}% | {peer_name} {peer:.2f}% | {peer / own:.1f}× less CPU |")
    own, limit = used["own"].whole_share, used["limit"].whole_share
    return used, f"| {work} | {touched} | {own:.2f}% | {limit:.2f}% | {own / limit:.1f}× |"


def room_rows(program, room_s, period, memory, seconds):
    work = f"{room_s} s room, period {period}"
    write_room(room_s, period)
    contenders = {
        "own": ("--ir", "room.wav"),
        "peer": ("jconvolver", "-M", "-V", "-N", "peer", "room.conf"),
    }
    used, limit_row = compare(program, work, memory, period, contenders, "jconvolver", seconds)
    own, peer = used["own"].memory_mb, used["peer"].memory_mb
    print(f"| Resident memory, {room_s} s room | {own:.0f} MB | jconvolver {peer:.0f} MB | |")
    return limit_row


def hall_rows(program, period, memory, seconds):
    work = f"`hall`, period {period}"
    hall = ("--preset", "hall")
    contenders = {"own": hall, "silent": hall, "peer": ("jalv", "-i", "-n", "peer", DRAGONFLY_HALL)}
    used, limit_row = compare(program, work, memory, period, contenders, "Dragonfly Hall", seconds)
    own, silent = used["own"].share, used["silent"].share
    result = f"{silent / own:.2f}× the CPU"
    print(f"| {work}, in digital silence | {silent:.2f}% | playing {own:.2f}% | {result} |")
    return limit_row


def hosting_row(program, period, seconds):
    Path("dry.ini").write_text("[preset]\nformat = 1\nmix = 0\n[tone]\ntype = filter\n")
    own = ("--amp", GUITARIX, "--preset", "dry.ini")
    peer = ("jalv", "-i", "-n", "peer", GUITARIX)
    used = contest(program, period, {"own": own, "peer": peer}, seconds)
    own, peer = used["own"].share, used["peer"].share
    change = f"{own / peer:.2f}× the CPU"
    print(
        f"| Hosting GxAmplifier-Stereo-X, period {period} | {own:.2f}% | jalv {peer:.2f}% | {change} |"
    )


def song_rows(program, period):
    """From a command to the first period that differs from the dry sound."""
    write_room(8, period)
    head = "[preset]\nformat = 1\n"
    Path("room.ini").write_text(head + "[ir]\ntype = convolver\nfile = room.wav\n")
    Path("dry.ini").write_text(head + "mix = 0\n[tone]\ntype = filter\n")
    noise = numpy.random.default_rng(1).normal(0, 0.05, period)
    heard = []

    def wait_ms(line):
        for step in ("program 1", "panic"):
            live.stdin.write(f"{step}\n".encode())
            live.stdin.flush()
            time.sleep(0.7)
        heard.clear()
        start = time.monotonic()
        live.stdin.write(f"{line}\n".encode())
        live.stdin.flush()
        time.sleep(1)
        return 1000 * (heard[0] - start)

    with ExitStack() as stack:
        serve(stack, period)
        words = ("--headless", "--backend", "jack", "--name", "songs", "--preset", "dry.ini")
        live = stack.enter_context(running(program, "live", *words))
        inputs, outputs = await_ports("songs")
        source, listener = jack.Client("source"), jack.Client("listener")
        out, back = source.outports.register("out"), listener.inports.register("in")
        source.set_process_callback(lambda _: numpy.copyto(out.get_array(), noise, "unsafe"))

        @listener.set_process_callback
        def listen(_):
            if abs(back.get_array() - noise).max() > 1e-4:
                heard.append(time.monotonic())

        stack.enter_context(source)
        stack.enter_context(listener)
        for port in listener.get_all_connections(inputs[0]):
            listener.disconnect(port, inputs[0])
        connect((out.name, outputs[0]), (inputs[0], back.name))
        for name, song in (("`ambient-wash`", "ambient-wash"), ("an 8 s room", "./room.ini")):
            waits = []
            for songs, line in ((f", {song}", "next"), ("", f"preset {song}")):
                live.stdin.write(f"setlist ./dry.ini{songs}\n".encode())
                waits.append(statistics.median(wait_ms(line) for _ in range(TURNS)))
            work = f"Change of song to {name}, period {period}"
            print(f"| {work} | {waits[0]:.1f} ms | not kept ready {waits[1]:.0f} ms | |")


def main():
    program = Path(sys.argv[1]).resolve()
    seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 20
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(
            HOME=folder,
            XDG_CONFIG_HOME=folder,
            XDG_STATE_HOME=folder,
            XDG_RUNTIME_DIR=folder,
            JACK_DEFAULT_SERVER="tailroom-bench",
            JACK_NO_AUDIO_RESERVATION="1",
            JACK_NO_START_SERVER="1",
        )
        sounds = ((10, 64), (2, 256), ("hall", 64), ("hall", 256))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            memory = dict(zip(sounds, pool.map(lambda sound: footprint(program, *sound), sounds)))

        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        print("| Work | tailroom | Against | Result |\n|---|---|---|---|", flush=True)
        limit_rows = [
            room_rows(program, 2, 256, memory[2, 256], seconds),
            room_rows(program, 10, 64, memory[10, 64], seconds),
            hall_rows(program, 64, memory["hall", 64], seconds),
            hall_rows(program, 256, memory["hall", 256], seconds),
        ]
        hosting_row(program, 256, seconds)
        song_rows(program, 256)
        print("\n| Sound | Code lines | Data lines | Pages | tailroom | Limit | Ratio |")
        print("|---|---|---|---|---|---|---|", *limit_rows, sep="\n")


if __name__ == "__main__":
    main()
