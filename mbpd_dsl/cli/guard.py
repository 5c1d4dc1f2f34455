"""Turns every way in which a command can end into a message and an exit status."""

import atexit
from collections.abc import Sequence

from mbpd_dsl.cli.delivery import deliver, say
from mbpd_dsl.cli.status import BAD_INPUT, INTERRUPTED
from mbpd_dsl.common import interrupts
from mbpd_dsl.errors import InputError


def run(argv: Sequence[str] | None) -> int:
    status = deliver(lambda: _status(argv))
    if argv is None:  # the process ends here, and a late signal could only spoil that
        atexit.register(interrupts.ignore)
    return status


def _status(argv: Sequence[str] | None) -> int:
    try:
        from mbpd_dsl.cli.arguments import parse

        args = parse(argv)
        return args.run(args)
    except SystemExit as end:  # --help and --version
        return int(end.code or 0)
    except (KeyboardInterrupt, Exception) as error:
        if isinstance(error, KeyboardInterrupt) or interrupts.requested():
            say("interrupted")
            return INTERRUPTED
        if not isinstance(error, InputError | OSError):
            raise
        say(str(error))
        return BAD_INPUT
