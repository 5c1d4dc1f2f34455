import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import loads
from mbpd_dsl.language.keys import KEYS
from mbpd_dsl.language.source import Source
from mbpd_dsl.language.syntax.formatter import format_source
from tests.seeded import seeded
from tests.support.plants import PLANTS, ROOT


def formatted(text):
    return format_source(Source("", text))


def test_the_style():
    messy = """

plant   "A #1"{horizon=6000h}   #  kept  as is
let x=-2+ 3*V ^ -0.5 # b



\t# alone
stage s
{
in_phase = 1 .. 5;skip=a ,b
vessel v in L{size=[1 , 2]m3;cost=f( V )+
2}
time={a:1,
b:2}h
}"""
    assert formatted(messy) == (
        'plant "A #1" { horizon = 6000 h }  #  kept  as is\n'
        "let x = -2 + 3 * V^-0.5            # b\n"
        "\n"
        "# alone\n"
        "stage s\n"
        "{\n"
        "  in_phase = 1..5; skip = a, b\n"
        "  vessel v in L { size = [1, 2] m3; cost = f(V) +\n"
        "      2 }\n"
        "  time = { a: 1,\n"
        "    b: 2 } h\n"
        "}\n"
    )


@pytest.mark.parametrize(
    ("messy", "neat"),
    [
        ("30 .. 85%", "30..85 %"),
        ("30% ..85\u00a0%", "30 %..85 %"),
        (".. 85％", "..85 ％"),
        ("30..%", "30.. %"),
        ("30% ..", "30 %.."),
        ("100%-15%", "100 % - 15 %"),
        ("8760h*( 1+x )%/2", "8760 h * (1 + x) % / 2"),
        ("{a:1,b:2}%", "{ a: 1, b: 2 } %"),
    ],
)
def test_percentages(messy, neat):
    assert formatted(f"let x={messy}") == formatted(f"let x = {neat}") == f"let x = {neat}\n"


@settings(max_examples=25)
@given(st.integers(0, 999), st.randoms(use_true_random=False))
def test_meaning_and_comments_are_kept(seed, rng):
    text = re.sub(" ", lambda _: rng.choice([" ", "  ", "\t"]), seeded(seed, 2, 2))
    text = re.sub("\n", lambda m: rng.choice(["\n", "\n\n\n", f" # note {m.start()}\n"]), text)
    once = formatted(text)
    assert loads(once) == loads(text)
    assert re.findall("#.*", once) == re.findall("#.*", text)
    assert formatted(once) == once


def test_the_command_keeps_the_encoding(cli, tmp_path):
    path = tmp_path / "a.plant"
    path.write_bytes("let  é=1\r\n".encode("utf-16"))
    assert cli("fmt", "--check").status == 1
    assert path.read_bytes() == "let  é=1\r\n".encode("utf-16")
    assert (cli("fmt").status, cli("fmt", "--check").status) == (0, 0)
    assert path.read_bytes() == "let é = 1\r\n".encode("utf-16")
    path.write_text("let  x = (")
    assert cli("fmt").status == 2
    assert path.read_text() == "let  x = ("


@pytest.mark.parametrize("name", ["starter", "spreadsheet", "uncertain"])
def test_our_own_examples_are_formatted(name):
    text = (PLANTS / f"{name}.plant").read_text()
    assert formatted(text) == text


def test_the_textmate_grammar_knows_every_key_and_keyword():
    grammar = json.loads((ROOT / "grammar" / "plant.tmLanguage.json").read_text(encoding="utf-8"))
    rules = [(re.compile(rule["match"]), rule) for rule in grammar["patterns"]]

    def scope(text):
        rule = next(rule for pattern, rule in rules if pattern.match(text))
        return rule.get("name") or rule["captures"]["1"]["name"]

    for kind, keys in KEYS.items():
        assert scope(f"{kind} {'after s' if kind == 'tank' else 'x'}") == "keyword.control.plant"
        assert {scope(f"{key} = 1") for key in keys} == {"support.type.property-name.plant"}
    assert scope("6.34e4 m3/kg") == "constant.numeric.plant"
    assert scope("%") == scope("％") == "support.type.unit.plant"
    assert scope("whole") == scope("continuous") == "constant.language.plant"
