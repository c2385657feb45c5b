"""Plugs the 3D radial workspace into the main window. It is built when first shown."""

from soa_gui.gui.main_window import RADIAL, MainWindow
from soa_gui.gui.workspace import Workspace


def install(window: MainWindow) -> None:
    def build() -> Workspace:
        from soa_gui.gui.radial.workspace import RadialWorkspace

        workspace = RadialWorkspace(window.document)
        workspace.notified.connect(window.notify)
        return workspace

    window.add_workspace(RADIAL, build)
