"""``python -m kurawidgets`` is the ``kurawidgets`` command."""

import sys

from kurawidgets.cli import main

if __name__ == "__main__":
    sys.exit(main())
