"""Which legacy code page makes sense of a file's bytes.

General detectors need a paragraph of prose, and a model may hold a single foreign word. So this
one knows only Cyrillic and Western pages, and judges each word by its shape and its letters.
"""

import re

_PAGES = ("cp1252", "cp1251", "koi8-u", "cp866", "cp850", "mac-roman")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_CYRILLIC = re.compile("[а-яёіїєґў]+")
_MOST_WORDS = 2000
#: What each character speaks for a page; all others speak against it.
_WEIGHTS = {
    character: weight
    for characters, weight in {
        "оеаинтсрвл": 3,
        "кмдпуяыьгзбчі": 2,
        "йхжшюцщэфъёїєґў": 1,
        "éèàäöüßñçóáíãõåøæê": 3,
        "âîôûúìòùëïœ": 2,
        "\u00a0°µ±×·–—’‘“”«»€²³№…": 2,
    }.items()
    for character in characters
}


def likely_code_page(data: bytes) -> str | None:
    """The page in which the words look most like words; None if they do in none."""
    words: dict[bytes, None] = {}
    for found in _WORD.finditer(data):
        if not found[0].isascii():
            words[found[0][:100]] = None
            if len(words) == _MOST_WORDS:
                break
    scores = {
        page: sum(_score(word.decode(page, errors="replace")) for word in words) for page in _PAGES
    }
    # KOI8 is rare, and any abbreviation in Windows-1251 looks like small letters in it.
    best = max(scores, key=lambda page: scores[page] * (0.5 if page == "koi8-u" else 1))
    foreign = sum(byte > 127 for word in words for byte in word)
    return best if 4 * scores[best] >= 3 * foreign else None


def _score(word: str) -> int:
    foreign = [each for each in word.lower() if not each.isascii()]
    letters = "".join(filter(str.isalpha, word.replace("µ", "")))
    latin = sum(each.isascii() for each in letters)
    # A Cyrillic word has no Latin letter, and accents are the lesser part of a Western one.
    is_word = not latin if _CYRILLIC.search(word.lower()) else 2 * latin >= len(letters) - 1
    if not is_word:
        return -3 * len(foreign)
    score = sum(_WEIGHTS.get(each, -4) for each in foreign)
    # Reading one page as another scrambles capitals, or turns all small letters into them.
    if letters[1:] == letters[1:].lower():
        return score
    return score - len(foreign) * (1 if letters.isupper() else 2)
