"""Plots come out the same under any user's matplotlib, and leave it as it was, and find fonts."""

import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

from mbpd_dsl import loads, sweep
from tests.support.plants import COMMAND, ENVIRONMENT, tiny

INLINE = "module://matplotlib_inline.backend_inline"
SETTINGS = {
    "text.usetex": True,
    "font.family": "No Such Font",
    "font.size": 40,
    "figure.autolayout": True,
    "axes.facecolor": "black",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "boxplot.notch": True,
}
SWEEP = ["sweep", "p.plant", "--vary", "horizon=[900, 1000]", "--jobs", "1", "-o", "out"]
COMPARE = ["compare", "p.plant", "--runs", "2", "--generations", "3", "--jobs", "1", "-o", "out"]


def swept(text, **options):
    return sweep(loads(text), {"horizon": [900, 1000]}, jobs=1, **options)


@pytest.fixture(scope="module")
def plain():
    return swept(tiny())


@pytest.fixture
def run(tmp_path):
    """Runs a program in a folder that has a plant, with these variables in its environment."""
    (tmp_path / "p.plant").write_text(tiny())
    usual = {name: value for name, value in ENVIRONMENT.items() if name != "MPLBACKEND"}
    return lambda *command, **variables: subprocess.run(
        command, cwd=tmp_path, env=usual | variables, capture_output=True, encoding="utf-8"
    )


@pytest.mark.slow
def test_a_command_under_an_unknown_backend_and_any_matplotlibrc(run, tmp_path, plain):
    lines = [f"{key}: {value}" for key, value in SETTINGS.items()]
    lines += ["backend: QtAgg", "toolbar: toolmanager", "no.such.key: 1", "lines.linewidth: wide"]
    (tmp_path / "matplotlibrc").write_text("\n".join(lines))
    for arguments in (SWEEP, COMPARE):
        ended = run(*COMMAND, *arguments, MPLBACKEND="no such backend")
        said = [line for line in ended.stderr.splitlines() if not line.startswith("wrote")]
        assert (ended.returncode, said) == (0, [])
    assert len(list(tmp_path.glob("out/*.png"))) == 4
    assert (tmp_path / "out" / "sweep.png").read_bytes() == plain.plot()


@pytest.mark.parametrize(
    ("backend", "is_installed", "kept"),
    [(INLINE, True, INLINE), (INLINE, False, "open"), ("svg", True, "svg"), ("", True, "open")],
)
@pytest.mark.slow
def test_the_callers_backend_is_kept_and_not_started(run, backend, is_installed, kept):
    script = f"""
import importlib.metadata, os, sys
if not {is_installed}:
    sys.modules["matplotlib_inline"] = None
    importlib.metadata.entry_points = lambda **_: []
from mbpd_dsl import SearchSettings, compare, load
study = compare(load("p.plant"), runs=2, settings=SearchSettings(generations=3), jobs=1, output="s")
assert not study.failures and "matplotlib.pyplot" not in sys.modules
assert os.environ["MPLBACKEND"] == {backend!r}
backend = sys.modules["matplotlib"].rcParams._get("backend")
print(backend if isinstance(backend, str) else "open")
"""
    ended = run(sys.executable, "-c", script, MPLBACKEND=backend)
    assert (ended.stderr, ended.stdout.strip()) == ("", kept)


def test_the_callers_settings_are_neither_used_nor_changed(plain):
    usual = plain.plot()
    with matplotlib.rc_context(SETTINGS), ThreadPoolExecutor(3) as threads:
        before = dict(matplotlib.rcParams.copy())
        assert set(threads.map(lambda _: plain.plot(), range(3))) == {usual}
        assert dict(matplotlib.rcParams.copy()) == before


@pytest.mark.parametrize(
    ("content", "cause"),
    [("# Größe".encode("latin-1"), "UTF-8"), (b"axes.formatter.use_locale: True", "locale")],
)
@pytest.mark.slow
def test_a_matplotlibrc_that_stops_matplotlib_costs_only_the_plot(run, tmp_path, content, cause):
    if cause == "locale" and sys.platform != "linux":
        pytest.skip("elsewhere an unknown locale may be ignored")
    (tmp_path / "matplotlibrc").write_bytes(content)
    ended = run(*COMMAND, *SWEEP, LC_ALL="xx_XX.UTF-8")
    failure, wrote = ended.stderr.splitlines()
    assert (ended.returncode, "matplotlibrc" in failure, cause in failure) == (2, True, True)
    assert wrote.endswith("sweep.csv")


def named(name):
    return tiny().replace("plant tiny", f'plant "{name}"')


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leaves only matplotlib's own fonts, and gives a function that installs another."""
    manager, folder = font_manager.fontManager, tmp_path / "fonts"
    own = [font for font in manager.ttflist if font.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: list(map(str, folder.iterdir())))
    folder.mkdir()
    (folder / "broken.ttf").write_text("no font")

    def font(family, characters):
        """Each character is a triangle of another height."""
        glyphs = {".notdef": TTGlyphPen(None).glyph()}
        for k, character in enumerate(characters):
            pen = TTGlyphPen(None)
            pen.moveTo((0, 0))
            pen.lineTo((400, 700 - 300 * k))
            pen.lineTo((800, 0))
            pen.closePath()
            glyphs[f"uni{ord(character):04X}"] = pen.glyph()
        builder = FontBuilder(1000)
        builder.setupGlyphOrder(list(glyphs))
        builder.setupCharacterMap({ord(each): f"uni{ord(each):04X}" for each in characters})
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
        builder.setupHorizontalHeader(ascent=800, descent=-200)
        builder.setupNameTable({"familyName": family, "styleName": "Regular"})
        builder.setupOS2(usWeightClass=400)
        builder.setupPost()
        builder.save(folder / f"{family}.ttf")

    return font


def test_names_are_drawn_in_installed_fonts_that_have_them(install):
    install("Triangles Han", "红色")
    install("Triangles Hangul", "한")
    known = list(font_manager.fontManager.ttflist)
    sweeps = [swept(named(f"{name} 한 Grün")) for name in ("红色", "色红")]
    with warnings.catch_warnings(action="error"):
        assert sweeps[0].plot() != sweeps[1].plot()  # boxes would look alike
    assert font_manager.fontManager.ttflist == known


@pytest.mark.parametrize("command", [SWEEP, COMPARE])
def test_one_warning_names_what_no_font_has(install, cli, tmp_path, recwarn, command):
    install("Triangles Part", "红")
    (tmp_path / "p.plant").write_text(named("红色 हल"), encoding="utf-8")
    outcome = cli(*command)
    (warning,) = (line for line in outcome.err.splitlines() if not line.startswith("wrote"))
    assert (outcome.status, "no installed font can draw `色 ह ल`" in warning) == (0, True)
    assert not [each for each in recwarn if each.category is UserWarning]


def test_a_python_caller_is_warned_after_the_files_are_saved(install, tmp_path):
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="红 色"):
        swept(named("红色"), output=tmp_path)
    assert (tmp_path / "sweep.png").exists()
    with pytest.warns(UserWarning, match="红 色") as caught:
        swept(named("红色")).plot()
    assert len(caught) == 1


def test_a_name_too_long_for_the_plot_gives_no_warning():
    name = "W" * 200
    plant = loads(named(name).replace("product a", f"product {name}"))
    found = sweep(plant, {"horizon": [900, 1000], f"{name}.demand": [5000, 6000]}, jobs=1)
    with warnings.catch_warnings(action="error"):
        assert found.plot().startswith(b"\x89PNG")
