"""The solver's processes, each of which runs ``scsolve serve``.

A child ends as soon as its input does, so none outlives the process that holds the pipe.
It stays in our process group, so that a terminal's Ctrl-C and Ctrl-Z reach it.
"""

import atexit
import io
import os
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
import weakref
from pathlib import Path
from typing import cast

from ._errors import ProblemError, SolverDied
from ._wire import HEADER, MAGIC, VERSION, Kind, Reader

_LAST_WORDS = 2000  # bytes of a dead child's standard error that its exception shows

# Held while a child is started, taken or put back, and across a fork, which so sees every pipe.
_lock = threading.RLock()
_pools: "weakref.WeakSet[Children]" = weakref.WeakSet()


def binary() -> str:
    packaged = Path(__file__).with_name("bin") / ("scsolve.exe" if os.name == "nt" else "scsolve")
    return os.environ.get("SCSOLVE_BINARY") or str(packaged)


class _Child:
    def __init__(self) -> None:
        self.begun = False  # whether it has taken up the last request
        self._errors = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (a pipe that nobody reads could fill up)
        try:
            self.process = subprocess.Popen(
                [binary(), "serve"], bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
            )
        except OSError as error:
            self._errors.close()
            raise SolverDied(f"cannot start the solver, {binary()}: {error.strerror}") from error
        self._requests = cast(io.FileIO, self.process.stdin)
        self._replies = cast(io.FileIO, self.process.stdout)

    def exchange(self, request: bytes) -> tuple[int, bytearray]:
        """Returns the frame that ends the request."""
        self.begun = False
        try:
            rest = memoryview(request)
            while rest:
                rest = rest[self._requests.write(rest) :]
        except OSError:
            raise self._death() from None
        while True:
            magic, version, kind, size = HEADER.unpack(self._read(HEADER.size))
            if (magic, version) != (MAGIC, VERSION):
                raise SolverDied(f"{binary()} does not speak version {VERSION} of the wire form")
            payload = self._read(size)
            if kind == Kind.BEGUN:
                self.begun = True
            elif kind == Kind.LOG:
                print(Reader(payload).text(), end="", flush=True)
            elif kind == Kind.WARNING:
                warnings.warn(Reader(payload).text(), stacklevel=4)
            else:
                return kind, payload

    def _read(self, size: int) -> bytearray:
        data = bytearray(size)
        rest = memoryview(data)
        while rest:
            got = self._replies.readinto(rest)
            if not got:
                raise self._death()
            rest = rest[got:]
        return data

    def _death(self) -> BaseException:
        self._requests.close()
        code = self.process.wait()
        if code == -signal.SIGINT and self.begun:
            return KeyboardInterrupt()  # which Python itself raises in the main thread only
        how = f"exited with code {code}" if code >= 0 else f"was ended by signal {-code} ({signal.strsignal(-code)})"
        if sys.platform == "linux" and code == -signal.SIGKILL:
            how += ", which may mean that memory ran out"
        self._errors.seek(0)
        words = self._errors.read(_LAST_WORDS).decode(errors="replace").strip()
        return SolverDied(f"the solver's process {how}" + (f":\n{words}" if words else ""))

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self._close()

    def disown(self) -> None:
        """Lets go of a child of the process that this one was forked from."""
        self.process.returncode = 0  # so that it is neither signalled nor waited for
        self._close()

    def _close(self) -> None:
        for file in self._requests, self._replies, self._errors:
            file.close()


class Children:
    """Gives each solve a child to itself, and keeps up to `keep` of them between solves."""

    def __init__(self, keep: int) -> None:
        self._keep = keep
        self._idle: list[_Child] = []
        self._busy: set[_Child] = set()
        self._closed = False
        with _lock:
            _pools.add(self)

    def call(self, request: bytes) -> bytearray:
        """Returns the payload of the reply."""
        while True:
            child, reused = self._take()
            try:
                kind, payload = child.exchange(request)
            except BaseException as error:
                self._release(child, sound=False)
                if reused and not child.begun and isinstance(error, SolverDied):
                    continue  # it died while it was idle
                raise
            self._release(child, sound=True)
            if kind == Kind.FAULT:
                raise ProblemError(Reader(payload).text())
            return payload

    def _take(self) -> tuple[_Child, bool]:
        with _lock:
            if self._closed:
                raise SolverDied("the solver has been shut down")
            reused = bool(self._idle)
            child = self._idle.pop() if reused else _Child()
            self._busy.add(child)
            return child, reused

    def _release(self, child: _Child, sound: bool) -> None:
        with _lock:
            self._busy.discard(child)
            if sound and not self._closed and len(self._idle) < self._keep:
                self._idle.append(child)
            else:
                child.end()

    def rest(self) -> None:
        """Ends the idle children."""
        with _lock:
            while self._idle:
                self._idle.pop().end()

    def close(self) -> None:
        """Ends every child. A solve that is under way raises SolverDied."""
        with _lock:
            self._closed = True
            self.rest()
            for child in self._busy:
                child.process.kill()

    def disown(self) -> None:
        for child in *self._idle, *self._busy:
            child.disown()
        self._idle, self._busy = [], set()


def _after_fork() -> None:
    # Copies of the pipes would mix two conversations, and keep the children alive after their parent.
    for pool in _pools:
        pool.disown()
    _lock.release()


shared = Children(keep=1)
atexit.register(shared.rest)
if sys.platform != "win32":
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_after_fork)
