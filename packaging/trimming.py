"""What the desktop bundle leaves out."""

import re
import subprocess

# Optional imports of our libraries that the app never reaches, and development tools.
UNUSED_MODULES = [
    *("IPython", "OpenGL", "PIL", "_pytest", "dipy", "h5py", "hypothesis", "matplotlib", "mypy"),
    *("pkg_resources", "pydantic", "pygments", "pytest", "rich", "setuptools", "tkinter", "yaml"),
    *("PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick"),
    *("pyqtgraph.examples", "pyqtgraph.opengl"),
    *("scipy.integrate", "scipy.interpolate", "scipy.io", "scipy.ndimage", "scipy.signal"),
    "scipy.stats",
]
_UNUSED_FILES = re.compile(
    r"Qt/translations/|Qt6(Network|Qml|Quick|Pdf|VirtualKeyboard|EglF[Ss])"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls)/"
    r"|plugins/imageformats/(lib)?q(?!svg|ico)"
    r"|libq(eglfs|linuxfb|minimal|vnc|vkkhrdisplay|gtk3)"
    r"|pyqtgraph/icons/peegee/"
)
# The graphics driver is the user's, and fails to load beside an older copy of these.
_DRIVER_LIBRARIES = re.compile(r"lib(stdc\+\+|gcc_s|gbm|drm|glapi|X11|X11-xcb)\.so")


def trimmed(entries):
    """PyInstaller's (name in the bundle, source, kind) entries, less the unwanted ones."""
    return [
        entry
        for entry in entries
        if not _UNUSED_FILES.search(entry[0].replace("\\", "/"))
        and not _DRIVER_LIBRARIES.match(entry[0])
    ]


def slim_libraries(folder):
    """On Linux: drop the libraries that only trimmed files needed, and the debugging symbols."""
    pythons = list(folder.glob("libpython*"))
    users = [*pythons, *folder.glob("*/**/*.so*")]
    linked = subprocess.run(["ldd", *users], capture_output=True, text=True).stdout
    needed = set(re.findall(r"^\s(\S+) =>", linked, re.MULTILINE))
    for library in set(folder.glob("lib*.so*")) - set(pythons):
        if library.name not in needed and not library.is_symlink():
            library.unlink()
    # Not NumPy's and SciPy's libraries: strip breaks files that their wheels have relocated.
    symbols = [*pythons, *folder.glob("python3*/lib-dynload/*.so"), *folder.glob("llvmlite/*/*.so")]
    subprocess.check_call(["strip", *symbols])
