"""Starts matplotlib for our plots, apart from the user's backend and settings."""

import io
import locale
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from mbpd_dsl.common.logs import silenced
from mbpd_dsl.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DPI = 130
_MOST_NAMED = 12  # characters in a warning
_LOCK = threading.RLock()  # matplotlib has one set of settings for all threads


@contextmanager
def plotting(warn: Callable[[str], object]) -> Iterator[Callable[["Figure"], bytes]]:
    """Give a function that renders a figure as PNG, under matplotlib's default settings.

    Make the figures in the body, and import there any module that imports matplotlib. At the
    end, `warn` hears once of all the characters that no installed font has.
    """
    undrawn: dict[str, None] = {}

    def to_png(figure: "Figure") -> bytes:
        from mbpd_dsl.reports.render.fonts import fallback_fonts

        stream = io.BytesIO()
        with fallback_fonts(figure) as missing, warnings.catch_warnings():
            undrawn.update(dict.fromkeys(missing))
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")
            warnings.filterwarnings("ignore", "constrained_layout")  # a long name runs off the edge
            figure.savefig(stream, format="png", dpi=_DPI)
        return stream.getvalue()

    with _LOCK, silenced("matplotlib"), _default_settings(_import_matplotlib()):
        yield to_png
    if undrawn:
        warn(_no_font(list(undrawn)))


def _no_font(characters: list[str]) -> str:
    shown = " ".join(characters[:_MOST_NAMED]) + " ..." * (len(characters) > _MOST_NAMED)
    return (
        f"warning: no installed font can draw `{shown}`, so plots show boxes there; "
        "install a font for that script, such as one of the Noto fonts"
    )


def _import_matplotlib() -> Any:
    """Import matplotlib, even if `MPLBACKEND` names a backend that it does not know.

    Jupyter exports its own to every command, also to one in an environment that lacks it.
    A backend that is known is set as the import would have set it, for the caller's own plots.
    """
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        with warnings.catch_warnings(action="ignore"):  # about settings that we do not use
            import matplotlib
    except UnicodeDecodeError:
        raise InputError("cannot plot: your matplotlibrc is not in UTF-8; save it so") from None
    except locale.Error:
        raise InputError(
            "cannot plot: your matplotlibrc sets axes.formatter.use_locale, and the locale that "
            "LC_ALL or LANG names is not installed"
        ) from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError, RuntimeError):
            matplotlib.rcParams["backend"] = backend
    return matplotlib


@contextmanager
def _default_settings(matplotlib: Any) -> Iterator[None]:
    """Put matplotlib's defaults in place of the user's settings, in the body.

    It names a backend, since a box plot reads every setting, and reading one that is not chosen
    yet starts pyplot and a window system. `rc_context` restores all but that.
    """
    backend = matplotlib.rcParams._get("backend")  # stable API, despite the underscore
    try:
        with matplotlib.rc_context({**matplotlib.rcParamsDefault, "backend": "agg"}):
            yield
    finally:
        matplotlib.rcParams._set("backend", backend)
