"""Lets commands that run side by side take turns at installing."""

import sys
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def turn_at(module_file):
    """Wait until no other process has a turn at this module. Its source file is the lock."""
    with Path(module_file).open() as file:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield
