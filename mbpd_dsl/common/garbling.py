"""Finds words that Windows-1252 shows for text in another code page: no Western language has them.

Cyrillic, Greek and East Asian words come out as runs of accented letters and signs. Central
European, Mac and DOS text comes out with signs inside words, or letters where none can stand.
"""

import re
import unicodedata

_NORDIC = "äöüßåæøé"
_ALPHABETS = (
    _NORDIC,  # and German
    "àâæçéèêëîïôœùûüÿ",  # French
    "áéíóúñü",  # Spanish
    "áàâãçéêíóôõúü",  # Portuguese
    "àçèéìíïòóùú",  # Italian and Catalan
    "áðéíóúýþæöø",  # Icelandic and Faroese
)
_WORDS = {*"àáåæçèéíóôöøú", "çà", "þá", "þó", "þú"}  # without a plain letter
_LETTER = "[A-Za-zÀ-ÖØ-öø-ÿŠšŽžŒœŸ]"
_WORD = re.compile(r"[^\x00-/:-@\[-^`{-\x7f]+")
_SIGN = r"[^\x00-\x7fÀ-ÿ]"
_MISPLACED = re.compile(
    rf"""
    # UTF-8, two or three bytes to a letter
      Â{_SIGN} | (?<![A-ZÇ])Ã{_SIGN} | Ã(?![”»’…\xa0]){_SIGN} | â[€‚ˆ]
    | [ÄÅ](?![’–—´\xa0]){_SIGN}{_LETTER}
    # signs where nobody types them
    | [ƒˆ˜¨¯¸¦¤¬]\S | \S[ƒˆ˜¨¯¸¦¤¬] | [‚¡£](?![¡¿“«]){_SIGN} | [À-ÿ][¡¿¼½¾]
    | {_LETTER}[¡¿‚„¢¶©±•]{_LETTER} | {_LETTER}{{2}}[¡¿‚„¢¹£¥§‡] | [†‡‰£¥™¹][a-z]{{2}}
    | {_LETTER}[“”‹›«»][a-zá] | [a-z]{{2}}[–—][b-z]\b
    | (?<![mt])³[a-z] | \w[aoóiy]³ | [a-z]ª[a-z] | \w\wº[a-z]
    | [À-ÿ]{{2}}[×÷] | (?<![\w)])[×÷][À-ÿ]{{2}}
    # a capital inside a word
    | [a-zß-öø-ÿ][À-ÖØ-ÞŒ](?![a-z]{{2}}) | Ÿ[a-z]
    # spellings that no Western language has
    | (?i: ñ(?![aeiouáéíóú]) | õ(?!e) | ã(?![eosz]|\b) | ç[eiy] | [ìù][a-z] | è[aeouy] | [aey]è
         | [aeiouy]œ | œ(?![uidsnlc]) | [aeiy]æ\b | [jw]ê | ê[wk] | ø[íáý] | \bpø[ei]
         | yû | etû | mû[vk] | \bð | \wþ[^aáeéiíjoóruúvyýæö] | þ\b | ý[a-z]{{0,3}}ý | (?<![aeou])ÿ )
    """,
    re.VERBOSE,
)


def garbled_word(text: str) -> re.Match[str] | None:
    """The first word that is unlikely to be what its author wrote."""
    unpaired = "‘" not in text and "’" not in text  # then `‚` opens no quote: it is DOS's é
    for word in _WORD.finditer(text):
        if not word[0].isascii() and (_is_garbled(word[0]) or (unpaired and "‚" in word[0])):
            return word
    return None


def _is_garbled(word: str) -> bool:
    if _MISPLACED.search(word):
        return True
    signs = {c for c in word if c > "\x7f" and unicodedata.category(c)[0] not in "PZ"}
    if len(signs) > 3 and not re.search("[A-Za-z0-9]", word) and signs - {*_NORDIC, *"ÄÖÜÅÆØÉ"}:
        return True
    return not all(map(_is_western, re.findall(f"{_LETTER}+", word)))


def _is_western(letters: str) -> bool:
    letters = letters.lower()
    accented = {letter for letter in letters if not letter.isascii()}
    if not re.search("[a-z]", letters):
        return letters in _WORDS or accented <= set(_NORDIC)
    return any(accented <= set(alphabet) for alphabet in _ALPHABETS)
