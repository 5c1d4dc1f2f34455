"""The `mbpd-dsl` command. Each subcommand's module has `add_arguments` and `run`.

Those modules import heavy libraries only inside `run`, so that `--help` answers at once. This one
imports nothing until it can catch Ctrl-C.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

DONE, BAD_INPUT, NO_DESIGN, INTERRUPTED, BROKEN_PIPE = 0, 2, 3, 130, 141


def main(argv: "Sequence[str] | None" = None) -> int:
    """Run one command, and give its exit status."""
    try:
        from mbpd_dsl import interrupts

        with interrupts.in_command():
            from mbpd_dsl.cli.guard import run

            return run(argv)
    except KeyboardInterrupt:
        return INTERRUPTED
