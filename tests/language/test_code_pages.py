"""A file that is not Unicode is read as Windows-1252, with a warning where that is doubtful."""

import pytest

from mbpd_dsl import PlantError, load
from mbpd_dsl.common.encoding import doubt
from tests.support.plants import tiny

FOREIGN = {
    "cp1251": "Реактор Сушка бак Печь на В Фильтр-2 ФЕРМЕНТЕР Їжа",
    "koi8-r": "Реактор сушка бак",
    "cp1253": "Αντιδραστήρας ξήρανση και",
    "cp1250": "Młyn kocioł Łaźnia mieszadło ciężki sprężarka čerpadlo příprava měření hűtő Sušička",
    "cp1254": "Karıştırıcı",
    "shift_jis": "反応器 タンク 乾燥",
    "gbk": "反应器 产品 干燥 发酵罐",
    "mac_roman": "Rührkessel Lösung Réacteur Behälter reacción tamaño Größe",
    "cp850": "Lösung Behälter Réacteur café reacción tamaño Größe Tørker",
    "utf-8": "Rührkessel Réacteur m³ café € Öl młyn бак",
}
WESTERN = """
Réacteur à côté, cœur, Œuvre, où, déjà, français, Noël, maïs, août, créée, pièce, bibliothèque, ÉTÉ
l’étuve d’été « séchoir » «\xa0séché\xa0» n° 1, naïve, château, traçabilité, aiguë, dû, goût, poète
Rührkessel Größe Maß „Gefäß“ »Öl« ‚Übergröße‘ äöüß ÄÖÜ Lösungsmittelrückgewinnung GROßE
reacción año Ñandú ¿cuánto? ¡¡Atención!! pingüino 1ª 2º Nº3 química
produção reações São três é avô pé MAÇÃ “MAÇÃ” REAÇÃO à às irmã mãe câmara você fazê-lo Reação_1
Tørketrommel blåbær på å ø Återvinning Ærø jäähdytyssäiliö pää þurrkari það þú fjörður á í
più così perché città è È capacità
m³ m² Nm³/h m³h 20 °C 5µm µ 2×3 a×b 6 ÷ 2 10³ V² €250 250€ £5 ¥ ±5% ½ § 3 © Acme® Foo™ ‰ Ø50 kg·h
“quoted” ‘single’ it’s – dash—dash… • ••• 250–2500 Müller–Lyer stageÉtuve “m³” “°C” µm³·°C
"""


def saved(tmp_path, data):
    (tmp_path / "p.plant").write_bytes(data)
    return tmp_path / "p.plant"


@pytest.mark.parametrize(
    ("encoding", "word"), [(e, word) for e, words in FOREIGN.items() for word in words.split()]
)
def test_a_garbled_word_is_doubted(encoding, word):
    data = f"{word} ".encode(encoding) + b"\xe9"  # the stray byte that UTF-8 cannot have
    assert "save it as UTF-8" in doubt(data)


@pytest.mark.parametrize("line", WESTERN.strip().splitlines())
def test_western_text_is_not(line):
    assert doubt(line.encode("cp1252")) == ""


@pytest.mark.parametrize(
    "data", ["Ðåàêòîð".encode(), "Ðåàêòîð".encode("utf-16"), b"", b"plain", b"\x01\x81"]
)
def test_nothing_is_doubted_where_nothing_was_guessed(data):
    assert doubt(data) == ""


def test_the_warning_is_at_the_first_doubtful_word(tmp_path):
    text = tiny(top="# Сушка").replace("stage s", "stage Реактор").replace("\n", "\r\n")
    plant = load(saved(tmp_path, text.encode("cp1251")))
    (warning,) = plant.warnings
    assert (warning.line, warning.column, plant.stages[0].name) == (3, 7, "Ðåàêòîð")
    assert "`Ðåàêòîð`" in warning.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("stage s", "stage Печь"),
        ("product a", "product Чай"),
        ("product a", "product Ч"),
        ("1000 h", "1000 ч"),
        ("time = 10", "time = 10 ч"),
        ("6000 kg", "6000 кг"),
        ("in L", "in м3"),
    ],
)
def test_an_error_names_the_code_page(tmp_path, old, new):
    with pytest.raises(PlantError) as caught:
        load(saved(tmp_path, tiny().replace(old, new).encode("cp1251")))
    assert caught.value.diagnostics[0].hint.count("code page") == 1


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Сушка"), ("cp1252", "Séchoir")])
def test_an_error_with_another_cause_does_not(tmp_path, encoding, name):
    text = tiny(time="1 +* 2").replace("stage s", f"stage {name}")
    with pytest.raises(PlantError) as caught:
        load(saved(tmp_path, text.encode(encoding)))
    assert "code page" not in str(caught.value)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("cp1251", "Чай и печь"), ("shift_jis", "反応 あ"), ("cp850", "café está")],
)
def test_fmt_keeps_the_bytes(cli, tmp_path, encoding, words):
    path = saved(tmp_path, f"let  x=1 # {words}\n".encode(encoding))
    assert cli("fmt").status == 0
    assert path.read_bytes() == f"let x = 1  # {words}\n".encode(encoding)


def test_fmt_does_not_split_a_word_at_a_false_operator(cli, tmp_path):
    data = "let x = печь\n".encode("cp1251")
    path = saved(tmp_path, data)
    outcome = cli("fmt")
    assert (outcome.status, "UTF-8" in outcome.err, path.read_bytes()) == (2, True, data)
