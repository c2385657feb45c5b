"""The bundle's entry point. Its two programs differ only in name."""

import sys
from pathlib import Path

if Path(sys.executable).stem == "soa":
    from soa_gui.cli.main import main
else:
    from soa_gui.gui.app import main

sys.exit(main())
