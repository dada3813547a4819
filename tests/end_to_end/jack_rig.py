"""A private JACK server, a deck that plays into it and records from it, and the live program.

    def test_dry(deck):
        with Live(*THROUGH_DECK, "--mix", 0) as live:
            heard = deck.play(noise(1), cues=[(0.5, lambda: live.tell("set mix 1"))])

conftest.py makes the fixtures `server` and `deck` from these.
"""
import json
import pickle
import select
import signal
import subprocess
import sys
import time
import uuid
from pathlib import Path

import numpy

from program import PROGRAM
from sounds import RATE

PATIENCE_S = 60
THROUGH_DECK = ("--input", "player:out_1", "--output", "recorder:in_1,recorder:in_2")


def wait_for(condition, what="a condition"):
    """The first true result of `condition`."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


def end_process(process, grace_s=5):
    """Asks first, and then insists."""
    process.terminate()
    try:
        process.wait(grace_s)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Graph:
    """JACK's own tools, pointed at the server that the environment names."""

    def tool(self, *words, check=True, timeout=PATIENCE_S):
        options = {"capture_output": True, "text": True, "timeout": timeout}
        return subprocess.run([*map(str, words)], check=check, **options).stdout

    def listing(self, *flags):
        """libjack can deadlock in a tool that closes just as another client comes or goes."""
        try:
            return self.tool("jack_lsp", *flags, check=False, timeout=10).splitlines()
        except subprocess.TimeoutExpired:
            return self.tool("jack_lsp", *flags, check=False).splitlines()

    def ports(self):
        return self.listing()

    def await_port(self, name):
        wait_for(lambda: name in self.ports(), name)

    def connections(self, port):
        """A tool that fails lists nothing, which must not pass for a port with no cable."""
        lines = wait_for(lambda: self.listing("--connections", port), port)
        return [line.strip() for line in lines if line.startswith(" ")]

    def await_connections(self, port, *others):
        """JACK 2 shows a cable only from the cycle after it was made, and that can be late."""
        wait_for(lambda: self.connections(port) == list(others), f"{port} on {others}")

    def connect(self, source, destination):
        self.tool("jack_connect", source, destination)


class JackServer(Graph):
    """jackd on its dummy driver. It is synchronous, so a late cycle loses no samples."""

    def __init__(self):
        self.name = f"tailroom-test-{uuid.uuid4().hex[:8]}"
        self.process = None

    def start(self, rate=RATE, period=256, inputs=2, outputs=2):
        """Ends a run that is under way first, so this also restarts it with other settings."""
        if self.process and self.process.poll() is None:
            self.end_run()
        driver = f"-d dummy -r {rate} -p {period} -C {inputs} -P {outputs}"
        command = f"jackd -n {self.name} -S -t 2000 {driver}".split()
        with open("jackd.log", "ab") as log:
            # SIGPIPE stays ignored: a client that leaves promptly would kill a stopping jackd.
            self.process = subprocess.Popen(command, stdout=log, stderr=log, restore_signals=False)
        wait_for(lambda: self.process.poll() is not None or self.ports(), "jackd")
        assert self.process.poll() is None, self.said()

    def said(self):
        return Path("jackd.log").read_text()

    def set_period(self, frames):
        self.tool("jack_bufsize", frames)

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def end_run(self):
        self.thaw()
        end_process(self.process)

    def stop(self):
        """JACK has eight places for servers. Only a namesake frees that of one that was killed."""
        self.end_run()
        if self.process.returncode != 0:
            self.start()
            self.end_run()
        for leftover in Path("/dev/shm").glob(f"jack*{self.name}*"):
            leftover.unlink(missing_ok=True)


class Deck:
    """Plays from player:out_1 to out_4, and records recorder:in_1 to in_4 in step with that."""

    def __init__(self, **options):
        script = Path(__file__).with_name("jack_deck.py")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, script], **pipes, **options)
        self.ask("position")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def ask(self, name, *arguments):
        pickle.dump((name, arguments), self.process.stdin)
        self.process.stdin.flush()
        assert select.select([self.process.stdout], [], [], PATIENCE_S)[0], "the deck hangs"
        return pickle.load(self.process.stdout)

    def play(self, frames, cues=(), channels=2):
        """What was recorded meanwhile. A cue is (seconds, action), and is never early."""
        self.ask("load", frames)
        for frame, action in [(seconds * RATE, action) for seconds, action in cues]:
            wait_for(lambda: self.ask("position") >= frame, "a cue")
            action()
        wait_for(lambda: self.ask("position") == len(frames), "the end of the take")
        return self.ask("recording")[:, :channels]

    def listen(self, seconds, channels=2):
        return self.play(numpy.zeros((round(seconds * RATE), 1)), channels=channels)

    def await_fade_in(self):
        """Live output reaches its full level within 0.3 s."""
        self.listen(0.35)

    def send_midi(self, *message):
        """Sends the bytes of one message from player:midi_out."""
        self.ask("send_midi", bytes(message))
        wait_for(lambda: self.ask("unsent_midi") == 0, "MIDI to leave")

    def close(self):
        self.process.stdin.close()
        try:
            self.process.wait(5)
        except subprocess.TimeoutExpired:
            end_process(self.process)
        self.process.stdout.close()


def add_alsa_device(name, sources=(), destinations=()):
    """Gives PortAudio a device whose inputs and outputs are those JACK ports."""
    lines = [f'pcm.!"{name}" {{', "type jack"]
    for key, ports in (("capture_ports", sources), ("playback_ports", destinations)):
        if ports:
            lines += [f"{key} {{", *(f'{n} "{port}"' for n, port in enumerate(ports)), "}"]
    with open(Path.home() / ".asoundrc", "a") as config:
        print(*lines, "}", sep="\n", file=config)


class Live:
    """`tailroom live --headless`, running. Leaving its `with` checks that it quits cleanly."""

    def __init__(self, *flags, **options):
        self.log = Path(f"live-{uuid.uuid4().hex[:8]}.log").resolve()
        command = [PROGRAM, "live", "--headless", *map(str, flags)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        with open(self.log, "wb") as log:
            self.process = subprocess.Popen(command, stderr=log, **pipes, **options)

    def __enter__(self):
        try:
            self.status()
        except BaseException:
            self.release()
            raise
        return self

    def __exit__(self, failure, *_):
        try:
            if not failure and self.process.returncode is None:
                self.send("quit")
                assert self.finish() == 0, self.said()
        finally:
            self.release()

    def release(self):
        end_process(self.process)
        self.process.stdin.close()
        self.process.stdout.close()
        print(self.said())

    def send(self, line):
        self.process.stdin.write(line.encode() + b"\n")

    def status(self):
        self.send("status")
        line = b""
        while not line.startswith(b"{"):
            assert select.select([self.process.stdout], [], [], PATIENCE_S)[0], self.said()
            line = self.process.stdout.readline()
            assert line, self.said()
        return json.loads(line)

    def tell(self, line):
        """Returns the status once the command has run."""
        self.send(line)
        return self.status()

    def wait_until(self, condition):
        """The first status that meets `condition`."""
        return wait_for(lambda: condition(status := self.status()) and status, "a status")

    def said(self):
        """All of stderr so far."""
        return self.log.read_text(errors="replace")

    def await_message(self, words):
        wait_for(lambda: words in self.said(), repr(words))

    def finish(self):
        """Waits for the exit status."""
        return self.process.wait(PATIENCE_S)
