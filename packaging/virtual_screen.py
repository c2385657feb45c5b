"""Private X screens with software OpenGL, so that tests never touch the user's desktop."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from environment import SetUpError


@contextmanager
def virtual_screens(count):
    """Yield one set of environment variables for each screen.

    Only Linux has such screens; elsewhere there is one set, for the real desktop.
    """
    if sys.platform != "linux":
        yield [dict(os.environ)]
        return
    if not shutil.which("Xvfb"):
        raise SetUpError("This needs Xvfb, which is not installed.")
    # The desktop's own scaling and theme would change what the tests see.
    plain = {k: v for k, v in os.environ.items() if not k.startswith(("QT_", "WAYLAND_"))}
    with ExitStack() as servers:
        displays = [servers.enter_context(_xvfb()) for _ in range(count)]
        yield [{**plain, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb"} for display in displays]


@contextmanager
def _xvfb():
    # With -displayfd the server picks a free number, and prints it once it is ready.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen(
        [*command, "-noreset"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            number = server.stdout.readline().strip()
            if not number:
                raise SetUpError(f"Xvfb did not start; to see why, run: {' '.join(command)}")
            yield f":{number}"
        finally:
            server.terminate()
