"""Installs a built wheel, then the git repository, in a new environment, and runs each."""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from environment import ROOT, tool
from trial import TrialError, new_user, try_command_line, try_window


def check_resources(python, folder):
    """Every resource under version control must be where the installed package looks for it."""
    ask = "from soa_gui.core.resources import resource_path; print(resource_path(''))"
    found = Path(subprocess.check_output([python, "-c", ask], cwd=folder, text=True).strip())
    if found.is_relative_to(ROOT):
        raise TrialError(f"The installed package reads the checkout's {found}.")
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD", "."]
    names = subprocess.check_output(listing, cwd=ROOT / "resources", text=True).splitlines()
    if missing := [name for name in names if not (found / name).is_file()]:
        raise TrialError(f"The installed package lacks {', '.join(missing)}.")


def main():
    with tempfile.TemporaryDirectory(prefix="soa-install-") as scratch:
        target = Path(scratch) / "venv"
        venv.create(target, symlinks=sys.platform != "win32", with_pip=True)
        pip = [tool("python", target), "-m", "pip", "--quiet"]
        subprocess.check_call([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT])
        sources = {
            "the wheel": next(Path(scratch).glob("*.whl")),
            "the git repository": f"git+{ROOT.as_uri()}",
        }
        for name, source in sources.items():
            subprocess.check_call([*pip, "install", "--no-compile", source])
            with new_user() as (folder, variables):
                check_resources(tool("python", target), folder)
                try_command_line(tool("soa", target), folder, variables)
                try_window(tool("soa-gui", target), folder, variables)
            print(f"Installed from {name}: soa and soa-gui run outside the checkout.", flush=True)
            subprocess.check_call([*pip, "uninstall", "--yes", "soa-gui"])


if __name__ == "__main__":
    try:
        main()
    except (TrialError, subprocess.CalledProcessError) as error:
        sys.exit(f"check-install: {error}")
