"""Keeps HiGHS to one thread, without getting in the way of the caller's own HiGHS models.

The first run in a thread starts a scheduler, which later runs there share. HiGHS then refuses a run
that asks for another number of threads; one that asks for 0 takes the scheduler as it is.
"""

import sys
import traceback

import highspy


class OneThread:
    """A context for the runs of `highs`, which starts no threads and leaves no scheduler behind.

    If the caller's models have started several threads, it shares their scheduler and keeps it.
    """

    def __init__(self, highs: highspy.Highs) -> None:
        self._highs, self._is_alone = highs, False
        self._is_nested = _in_a_callback()
        self._probe = highspy.Highs()  # with no model, it can fail only by being refused
        self._probe.setOptionValue("output_flag", False)
        self._probe.setOptionValue("threads", 1)

    def __enter__(self) -> None:
        self._is_alone = self._probe.run() != highspy.HighsStatus.kError
        self._highs.setOptionValue("threads", 1 if self._is_alone else 0)

    def __exit__(self, *_: object) -> None:
        if self._is_alone and not self._is_nested:
            highspy.Highs.resetGlobalScheduler(True)


def _in_a_callback() -> bool:
    """Whether highspy has called us, from a run that would crash without its scheduler."""
    frames = traceback.walk_stack(sys._getframe())
    return any(frame.f_globals.get("__package__") == "highspy" for frame, _ in frames)
