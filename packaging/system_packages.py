"""Finds what a Linux system lacks for Qt and the tests, and has it installed."""

import ctypes
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from turns import turn_at


@dataclass(frozen=True)
class Need:
    """Something that must be on the system, and what provides it (None: nothing we know of)."""

    name: str
    present: Callable[[], object]
    apt: str
    rpm: str | None


def library(soname, apt):
    def loads():
        try:
            return ctypes.CDLL(soname)
        except OSError:
            return None

    return Need(soname, loads, apt, f"{soname}()(64bit)")


def program(name, apt, *, in_rpm=True):
    return Need(name, lambda: shutil.which(name), apt, f"/usr/bin/{name}" if in_rpm else None)


def _any_file(folder, *patterns):
    return lambda: any(next(Path(folder).glob(pattern), None) for pattern in patterns)


_XCB = ["cursor0", "glx0", "icccm4", "image0", "keysyms1", "randr0", "render0", "render-util0"]
_XCB += ["shape0", "shm0", "sync1", "util1", "xfixes0", "xkb1"]

WINDOW = [
    library("libGL.so.1", "libgl1"),
    library("libEGL.so.1", "libegl1"),
    library("libglib-2.0.so.0", "libglib2.0-0"),
    library("libdbus-1.so.3", "libdbus-1-3"),
    library("libfontconfig.so.1", "libfontconfig1"),
    library("libX11-xcb.so.1", "libx11-xcb1"),
    library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
    *(library(f"libxcb-{name[:-1]}.so.{name[-1]}", f"libxcb-{name}") for name in _XCB),
    Need(
        "a font",
        _any_file("/usr/share/fonts", "**/*.[ot]tf"),
        "fonts-dejavu-core",
        "font(:lang=en)",
    ),
]
SCREEN = [
    *WINDOW,
    program("Xvfb", "xvfb"),
    program("xdotool", "xdotool"),
    library("libGLX_mesa.so.0", "libglx-mesa0"),
    Need(
        "Mesa's software OpenGL",
        _any_file("/usr", "lib*/dri/swrast_dri.so", "lib/*/dri/swrast_dri.so"),
        "libgl1-mesa-dri",
        "mesa-dri-drivers",
    ),
]
# Independent readers of what we write. Without them the tests that use them skip.
PEERS = [
    program("dirstat", "mrtrix3", in_rpm=False),
    program("bart", "bart", in_rpm=False),
    program("pdftotext", "poppler-utils"),
]
BUNDLING = [program("objdump", "binutils")]
VENV = [
    Need(
        "Python's venv module",
        lambda: importlib.util.find_spec("ensurepip"),
        f"python3.{sys.version_info.minor}-venv",
        None,
    )
]


@turn_at(__file__)
def ensure(needs):
    """Install what is missing: at once as root, otherwise if the user agrees.

    Never fatal: a Wayland desktop, for one, does without some of the libraries.
    """
    missing = [need for need in needs if sys.platform == "linux" and not need.present()]
    if not missing:
        return
    _say("This system lacks " + ", ".join(need.name for need in missing) + ".")
    root = os.geteuid() == 0
    commands = [([] if root else ["sudo"]) + command for command in install_commands(missing)]
    if not commands:
        _say("Install them with your system's package manager. Going on without them.")
        return
    _say("This installs them:\n\n    " + " && ".join(map(shlex.join, commands)) + "\n")
    if root or _agrees():
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        for command in commands:  # one stale source fails the update, yet the install may work
            subprocess.call(command, env=quiet, stdout=sys.stderr)
    if left := [need.name for need in missing if not need.present()]:
        _say("Going on without " + ", ".join(left) + ".")


def install_commands(needs):
    if shutil.which("apt-get"):
        install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends"]
        return [["apt-get", "update", "-qq"], install + [need.apt for need in needs]]
    provides = [need.rpm for need in needs if need.rpm]
    return [["dnf", "install", "-y", *provides]] if provides and shutil.which("dnf") else []


def _agrees():
    if not (sys.stdin and sys.stdin.isatty() and shutil.which("sudo")):
        return False
    print("Run it now? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _say(message):
    print(message, file=sys.stderr, flush=True)
