"""Where the command starts, as `epicycle` or as `python -m epicycle`."""

import sys
from typing import NoReturn

from .command import process


def main() -> NoReturn:
    process.prepare()
    from .command.main import run  # only now, since `prepare` makes imports quicker

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
