"""The process behind jack_rig.Deck: a player and a recorder, as two JACK clients.

It is a process of its own because libjack does not outlive a server well, and because PipeWire
needs another libjack. Pickled calls arrive on stdin, and their results leave on stdout.
"""
import collections
import os
import pickle
import sys
import time

import jack
import numpy

CHANNELS = 4


class Clients:
    def __init__(self):
        self.player = jack.Client("player", no_start_server=True)
        self.recorder = jack.Client("recorder", no_start_server=True)
        numbers = range(1, CHANNELS + 1)
        self.outs = [self.player.outports.register(f"out_{n}") for n in numbers]
        self.ins = [self.recorder.inports.register(f"in_{n}") for n in numbers]
        self.midi_out = self.player.midi_outports.register("midi_out")
        self.messages = collections.deque()
        self.tick_frames, self.next_tick = 0, 0

        # Each frame travels with its number from 1, which tells the recorder where to put it.
        self.counter_out = self.player.outports.register("counter")
        self.counter_in = self.recorder.inports.register("counter")
        self.load(numpy.zeros((0, 1)))

        self.player.set_process_callback(self.play_period)
        self.recorder.set_process_callback(self.record_period)
        self.player.activate()
        self.recorder.activate()

        # With PipeWire, one client hears of another's ports a moment later.
        while not self.player.get_ports("recorder:counter"):
            time.sleep(0.01)
        self.player.connect(self.counter_out, "recorder:counter")

    def play_period(self, frames):
        take = self.take
        start = take["played"]
        piece = take["signal"][start : start + frames]
        take["played"] += len(piece)
        for channel, port in enumerate([*self.outs, self.counter_out]):
            port.get_array()[: len(piece)] = piece[:, channel]
            port.get_array()[len(piece) :] = 0

        self.midi_out.clear_buffer()
        while self.messages:
            self.midi_out.write_midi_event(0, self.messages.popleft())
        if self.tick_frames:
            while self.next_tick < frames:
                self.midi_out.write_midi_event(int(self.next_tick), b"\xf8")
                self.next_tick += self.tick_frames
            self.next_tick -= frames

    def record_period(self, _frames):
        take = self.take
        numbers = self.counter_in.get_array().astype(int)
        numbers = numbers[(numbers > 0) & (numbers <= len(take["heard"]))]
        if len(numbers) > 0:
            for channel, port in enumerate(self.ins):
                take["heard"][numbers - 1, channel] = port.get_array()[: len(numbers)]
            take["recorded"] = numbers[-1]
        elif take["played"] == len(take["heard"]) and take["recorded"] > 0:
            # PipeWire drops a late cycle, which may have been the last one.
            take["recorded"] = len(take["heard"])

    def load(self, frames):
        signal = numpy.zeros((len(frames), CHANNELS + 1), numpy.float32)
        signal[:, : frames.shape[1]] = frames
        signal[:, -1] = numpy.arange(1, len(frames) + 1)
        heard = numpy.zeros((len(frames), CHANNELS))
        self.take = {"signal": signal, "heard": heard, "played": 0, "recorded": 0}

    def position(self):
        return self.take["recorded"]

    def recording(self):
        return self.take["heard"]

    def send_midi(self, message):
        self.messages.append(message)

    def run_clock(self, bpm):
        self.tick_frames = self.player.samplerate * 60 / (24 * bpm)

    def roll_transport(self, bpm):
        def set_position(_state, _frames, position, _is_new):
            position.valid = jack.POSITION_BBT
            position.bar, position.beat, position.tick = 1, 1, 0
            position.beats_per_bar, position.beat_type, position.ticks_per_beat = 4, 4, 960
            position.beats_per_minute = bpm

        self.player.set_timebase_callback(set_position)
        self.player.transport_start()

    def unsent_midi(self):
        return len(self.messages)


def serve():
    calls, results = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    clients = Clients()
    while calls.peek(1):
        name, arguments = pickle.load(calls)
        pickle.dump(getattr(clients, name)(*arguments), results)
        results.flush()
    clients.player.close()
    clients.recorder.close()


if __name__ == "__main__":
    serve()
