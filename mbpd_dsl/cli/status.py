"""The exit statuses of the command."""

DONE, BAD_INPUT, NO_DESIGN, INTERRUPTED, BROKEN_PIPE = 0, 2, 3, 130, 141
