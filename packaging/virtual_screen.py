"""A private X screen with software OpenGL, so that scripts never touch the user's desktop."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

from environment import SetUpError

# With -displayfd the server picks a free number, and prints it once it is ready.
XVFB = "Xvfb -displayfd 1 -screen 0 1280x720x24 -nolisten tcp -noreset"


def plain_variables():
    """The environment less the desktop's scaling and theme, which would change what is drawn."""
    return {k: v for k, v in os.environ.items() if not k.startswith(("QT_", "WAYLAND_"))}


@contextmanager
def virtual_screen():
    """Yield the variables that lead to the screen. Outside Linux it is the real desktop."""
    if sys.platform != "linux":
        yield plain_variables()
        return
    if not shutil.which("Xvfb"):
        raise SetUpError("This needs Xvfb, which is not installed.")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(XVFB.split(), text=True, **pipes) as server:
        try:
            number = server.stdout.readline().strip()
            if not number:
                raise SetUpError(f"Xvfb did not start; to see why, run: {XVFB}")
            yield {**plain_variables(), "DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()
