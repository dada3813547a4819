"""Holds the sequencer ports that the kernel gives a MIDI 2.0 device, until it is ended."""
import ctypes
import signal

OUTPUT, SENDS, UMP_ENDPOINT, MIDI_GENERIC = 1, 1 << 0 | 1 << 5, 1 << 9, 1 << 1

alsa, handle = ctypes.CDLL("libasound.so.2"), ctypes.c_void_p()
assert alsa.snd_seq_open(ctypes.byref(handle), b"hw", OUTPUT, 0) == 0
alsa.snd_seq_set_client_name(handle, b"Board")
alsa.snd_seq_create_simple_port(handle, b"MIDI 2.0", SENDS | UMP_ENDPOINT, 0)
alsa.snd_seq_create_simple_port(handle, b"Group 1", SENDS, MIDI_GENERIC)
signal.pause()
