import sys

from soa_gui.gui.app import main

sys.exit(main())
