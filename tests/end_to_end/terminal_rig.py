"""The program in a real terminal: a private tmux server with one window.

    with Terminal("live", "--demo") as screen:
        screen.command("set rt 3")
        screen.expect("RT 3.00 s")
"""
import os
import shlex
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from program import PROGRAM

PATIENCE_S = 60
LEFT_BUTTON, DRAG, WHEEL_UP, WHEEL_DOWN = 0, 32, 64, 65

# The shell outlives a closed terminal, to note the exit status and the terminal's settings.
WRAPPER = """
trap : HUP INT
stty -g > "$0/before"
sh -c 'echo $$ > "$0/pid"; exec "$@"' "$0" "$@"
status=$?
stty -g > "$0/after" 2> /dev/null
echo $status > "$0/status"
read -r _
"""


class Terminal:
    def __init__(self, *words, size=(80, 24), **environment):
        self.folder = tempfile.TemporaryDirectory(prefix="tailroom-")
        settings = [
            f"{name}={value}" for name, value in {"TERM": "tmux-256color", **environment}.items()
        ]
        # Python's readline may have exported a size, which ncurses would take over the terminal's.
        env = ["env", "-u", "LINES", "-u", "COLUMNS", *settings]
        command = ["sh", "-c", WRAPPER, self.folder.name, *env, PROGRAM, *words]
        self.tmux(
            "new-session",
            "-d",
            "-x",
            size[0],
            "-y",
            size[1],
            "exec " + shlex.join(map(str, command)),
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            if self.noted("status") is None:
                self.signal(signal.SIGTERM)
                assert self.finish() == 0, self.text()
        finally:
            if self.noted("status") is None:
                self.signal(signal.SIGKILL)
            self.hang_up()
            self.folder.cleanup()

    def tmux(self, *words, check=True):
        command = [
            "tmux",
            "-u",
            "-f",
            os.devnull,
            "-S",
            f"{self.folder.name}/socket",
            *map(str, words),
        ]
        options = {"capture_output": True, "encoding": "utf-8", "timeout": PATIENCE_S}
        return subprocess.run(
            command, check=check, env={**os.environ, "SHELL": "/bin/sh"}, **options
        ).stdout

    def noted(self, name):
        path = Path(self.folder.name, name)
        return (path.exists() and path.read_text().strip()) or None

    def text(self, *options):
        return self.tmux("capture-pane", "-p", *options, check=False)

    def state(self, variable):
        """One of tmux's format variables."""
        return self.tmux("display-message", "-p", f"#{{{variable}}}").strip()

    def until(self, condition, what="a condition"):
        """The first text of the screen that meets `condition`."""
        deadline = time.monotonic() + PATIENCE_S
        while not condition(text := self.text()):
            assert time.monotonic() < deadline, f"gave up waiting for {what}:\n{text}"
            time.sleep(0.02)
        return text

    def expect(self, *parts):
        return self.until(lambda text: all(part in text for part in parts), parts)

    def expect_no(self, part):
        return self.until(lambda text: part not in text, f"{part!r} to go")

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def send(self, data):
        self.press("-H", *(f"{byte:02x}" for byte in data))

    def type(self, text):
        self.send(os.fsencode(text))

    def command(self, line):
        self.type(f":{line}\r")

    def place_of(self, part):
        """Its column and row, from 0."""
        lines = self.expect(part).splitlines()
        return next((line.index(part), row) for row, line in enumerate(lines) if part in line)

    def mouse(self, button, x, y, release=False):
        """Reports the mouse in the form that the program has asked the terminal for."""
        if self.state("mouse_sgr_flag") == "1":
            self.type(f"\033[<{button};{x + 1};{y + 1}{'m' if release else 'M'}")
        else:
            self.send(b"\033[M" + bytes([32 + (3 if release else button), 33 + x, 33 + y]))

    def click(self, x, y):
        self.mouse(LEFT_BUTTON, x, y)
        self.mouse(LEFT_BUTTON, x, y, release=True)

    def resize(self, columns, rows):
        self.tmux("resize-window", "-x", columns, "-y", rows)

    def pid(self):
        self.until(lambda _: self.noted("pid"), "the start")
        return int(self.noted("pid"))

    def signal(self, number):
        try:
            os.kill(self.pid(), number)
        except ProcessLookupError:
            pass

    def hang_up(self):
        self.tmux("kill-server", check=False)

    def finish(self):
        """Waits for the exit status."""
        self.until(lambda _: self.noted("status"), "the end")
        return int(self.noted("status"))

    def is_restored(self):
        modes = ("alternate_on", "mouse_any_flag", "keypad_flag", "cursor_flag")
        plain = [self.state(mode) for mode in modes] == ["0", "0", "0", "1"]
        return plain and self.noted("before") == self.noted("after")
