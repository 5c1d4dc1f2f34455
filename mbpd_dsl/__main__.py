"""`python -m mbpd_dsl` is the `mbpd-dsl` command."""

import sys

from mbpd_dsl.cli import main

if __name__ == "__main__":
    sys.exit(main())
