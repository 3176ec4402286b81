"""Where the command starts, as `epicycle` or as `python -m epicycle`."""

import gc
import sys
from typing import NoReturn

from .command import process


def main() -> NoReturn:
    process.prepare()
    from .command.main import run  # only now, since `prepare` makes imports quicker

    status = run(sys.argv[1:])
    gc.freeze()  # or Python would look through all that is left for cycles, on its way out
    sys.exit(status)


if __name__ == "__main__":
    main()
