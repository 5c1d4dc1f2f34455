"""The `mbpd-dsl` command. Each subcommand's module has `add_arguments` and `run`.

Those modules import heavy libraries only inside `run`, so that `--help` answers at once. This one
imports only the statuses until it can catch Ctrl-C.
"""

from mbpd_dsl.cli.status import INTERRUPTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def main(argv: "Sequence[str] | None" = None) -> int:
    """Run one command, and give its exit status."""
    try:
        from mbpd_dsl.common import interrupts

        with interrupts.in_command():
            from mbpd_dsl.cli.guard import run

            return run(argv)
    except KeyboardInterrupt:
        return INTERRUPTED
