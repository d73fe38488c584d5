"""`python -m rbd`."""

import sys

from rbd.cli import main

if __name__ == "__main__":
    sys.exit(main())
