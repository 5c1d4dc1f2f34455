"""Follows a page of the manual as a reader would, by the words after each opening fence.

| Fence | Meaning |
|---|---|
| `plant NAME`, `json NAME` | write this file |
| `plant >> NAME` | add this to it |
| `diff NAME` | make this change to it |
| `plant from NAME` | this stands in that shipped plant |
| `console` | run each `$` line. Its output is what follows, if anything does |
| `pycon` | likewise, for each `>>>` line |

In an output, `...` stands for anything. Spacing and rules do not count. Figures may differ by 0.1%,
as designs that tie within the proof's gap do.
"""

import doctest
import math
import re
import shlex
from pathlib import Path

from tests.support.plants import PLANTS, ROOT

_TOKEN = re.compile(r"\.\.\.|\d+(?:,\d{3})*(?:\.\d+)?|[^\W\d]\w*|[^\s─]")
_GAP = re.compile(r"gap is under")


def fences(page):
    """The words after each opening fence, and the text in it."""
    found = re.findall(r"(?ms)^```(.*?)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))
    return [(words.split(), text) for words, text in found]


def agrees(shown, printed):
    wanted, got = (_TOKEN.findall(_GAP.sub("gap is", text)) for text in (shown, printed))
    places = {0}
    for token in wanted:
        if token == "...":
            places = set(range(min(places), len(got) + 1))
        elif not (places := {k + 1 for k in places if k < len(got) and _alike(token, got[k])}):
            return False
    return len(got) in places


def _alike(a, b):
    if not (a[0].isdigit() and b[0].isdigit()):
        return a == b
    x, y = (float(each.replace(",", "")) for each in (a, b))
    return math.isclose(x, y, rel_tol=1e-3, abs_tol=1e-3)


def follow(page, cli):
    """In the current folder. Gives the number of commands that it ran."""
    commands, names = 0, {}
    for words, text in fences(page):
        match words:
            case ["plant" | "json", name]:
                Path(name).write_text(text, encoding="utf-8")
            case ["plant", ">>", name]:
                Path(name).write_text(f"{Path(name).read_text()}\n{text}")
            case ["plant", "from", name]:
                assert agrees(f"... {text} ...", (PLANTS / name).read_text()), text
            case ["diff", name]:
                _change(Path(name), text.splitlines(keepends=True))
            case ["console"]:
                for line, shown in re.findall(r"(?ms)^\$ (.*?[^\\])\n(.*?)(?=^\$ |\Z)", text):
                    commands += 1
                    _run(cli, line.replace("\\\n", ""), shown)
            case ["pycon"]:
                for example in doctest.DocTestParser().get_examples(text):
                    commands += 1
                    _evaluate(example, names)
    return commands


def _change(file, lines):
    old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    assert file.read_text().count(old) == 1, old
    file.write_text(file.read_text().replace(old, new))


def _run(cli, line, shown):
    status = re.search(r"# exits with status (\d)", line)
    program, *arguments = shlex.split(line, comments=True)
    outcome = cli(*arguments)
    assert (program, outcome.status) == ("mbpd-dsl", int(status[1]) if status else 0), outcome.err
    messages = re.sub(r"(?m)^(wrote |-o FOLDER).*\n", "", outcome.err)
    assert not shown or agrees(shown, messages + outcome.out), f"$ {line}\n{messages}{outcome.out}"


def _evaluate(example, names):
    if not example.want:
        exec(example.source, names)
    else:
        printed = repr(eval(example.source, names))
        assert agrees(example.want, printed), f">>> {example.source}{printed}"
