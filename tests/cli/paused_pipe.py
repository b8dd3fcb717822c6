"""Feeding the program from a pipe that pauses at chosen places."""

from __future__ import annotations

import array
import fcntl
import os
import subprocess
import termios
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Sequence

import support

# Seconds. It is longer than the silence that the program takes for a pause.
PAUSE = 0.08


def unread_length(fd: int) -> int:
    count = array.array("i", [0])
    fcntl.ioctl(fd, termios.FIONREAD, count)
    return count[0]


def feed(process: subprocess.Popen[bytes], fd: int, data: bytes, pauses: Sequence[int]) -> None:
    """A pause starts once the program has read all that comes before it."""
    places = sorted(pauses)
    try:
        with open(fd, "wb") as pipe:
            for start, end in zip([0, *places], places):
                pipe.write(data[start:end])
                pipe.flush()
                while unread_length(fd) > 0 and process.poll() is None:
                    time.sleep(0.005)
                time.sleep(PAUSE)
            pipe.write(data[places[-1] if places else 0:])
    except BrokenPipeError:
        pass  # The program may stop at damage.


def run_paused(args: Sequence[str], data: bytes,
               pauses: Sequence[int]) -> subprocess.CompletedProcess[bytes]:
    """Runs kmpgrep on `data`, under the name "input", with a pause at each of these offsets."""
    read_end, write_end = os.pipe()
    command = [support.PROGRAM, "--label=input", *args]
    process = subprocess.Popen(command, stdin=read_end, stdout=subprocess.PIPE,
                               stderr=subprocess.PIPE, env=support.environment())
    os.close(read_end)
    with process, ThreadPoolExecutor(1) as pool:
        fed = pool.submit(feed, process, write_end, data, pauses)
        try:
            stdout, stderr = process.communicate(timeout=support.TIMEOUT)
        finally:
            process.kill()
        fed.result()
    return subprocess.CompletedProcess(command, process.returncode, stdout, stderr)
