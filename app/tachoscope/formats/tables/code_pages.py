"""Which code page a text is in, where it is not Unicode. No such file says so, and any bytes fit several.

`charset_normalizer` needs more words than a table has: among numbers, it reads `ECG (µV)` as Chinese.
"""

import codecs
import io
import locale
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise

WESTERN = "cp1252"

_JUDGED_LINES, _JUDGED_BYTES = 200, 2000
_MOST_HANGUL_BY_CHANCE = 12
"""All Korean reads as Chinese too, but only three in five Chinese characters read as Korean."""
# The letters beyond ASCII, language by language.
_WESTERN_ALPHABETS = ("äöüß", "àâæçéèêëîïôœùûüÿ", "áéíóúüñ", "áàâãçéêíóôõúü", "àèéìòù", "åäöæøéü")
_ALPHABETS = {
    WESTERN: ("".join(_WESTERN_ALPHABETS) + "ðþý",),  # for the languages that are not listed
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("âçğıiîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp850": _WESTERN_ALPHABETS,
    "mac_roman": _WESTERN_ALPHABETS,
}
_SIGNS = "µ°±×÷§€£²³¼½ºª«»¿¡©®™№…·•“”„‘"
"""These stand at the edge of a word, and mean a wrong code page anywhere else."""
_WORD = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f\s–—’]+")
_THAI_SYLLABLE = "[\u0e40-\u0e44]?[\u0e01-\u0e2e][\u0e31\u0e34-\u0e39\u0e47]?[\u0e48-\u0e4c]?[\u0e30\u0e32\u0e33]{0,2}"
_FAMILIAR_WORD = re.compile(
    r"[(\[, ]µ[vs]|gerät|durée|fréquence|échantill|dérivation|čas|idő|odstęp|próbk|cvičení|ayağa|başlangıç"
    r"|время|интервал|экг|частота|\b(мс|мв|мкв)\b|поко[йя]|фон|л[её]жа|сидя|стоя|проба|дыхан|нагрузк|отдых|начало|конец"
    r"|χρόνος|ηκγ|ηρεμία|όρθια|ύπτια|αναπνοή|έναρξη|מנוחה|עמידה|נשימה|راحة|وقوف|تنفس|พัก|ยืน|หายใจ"
    r"|時間|时间|心電|心电|安静|安靜|静息|靜息|休息|基线|基線|站立|直立|立位|坐位|座位|卧位|臥位|平卧|仰卧|仰臥|呼吸"
    r"|倾斜|傾斜|运动|運動|恢复|恢復|回復|开始|開始|结束|結束|終了|시간|안정|휴식|기립|호흡|운동|회복|시작|종료"
)


def code_page_of(content: bytes) -> str | None:
    """None where several readings make sense and nothing decides between them, or where none does."""
    lines = (line[:_JUDGED_BYTES] for line in io.BytesIO(content.replace(b"\r", b"\n")) if not line.isascii())
    readings = _readings(list(islice(lines, _JUDGED_LINES)))
    familiar_counts = {page: len(_FAMILIAR_WORD.findall(text.lower())) for page, text in readings.items()}
    if any(familiar_counts.values()):
        return max(familiar_counts, key=familiar_counts.__getitem__)
    sensible = {page: text for page, text in readings.items() if _makes_sense(text, _IS_WORD[page])}
    if (own_page := _system_code_page()) in sensible:  # the file was most likely saved on this computer
        return own_page
    if WESTERN in sensible and _is_western(sensible):
        return WESTERN
    if sensible.keys() == {"gbk", "cp949"} and len(_accented(sensible["cp949"])) >= _MOST_HANGUL_BY_CHANCE:
        return "cp949"
    return next(iter(sensible)) if len(set(sensible.values())) == 1 else None


def _is_western(sensible: dict[str, str]) -> bool:
    """Its accents fit one language; or each word's do, as in a list of names, and no other reading does better."""
    if _is_one_language(sensible[WESTERN], _WESTERN_ALPHABETS):
        return True
    rivals = {page: text for page, text in sensible.items() if page != WESTERN}
    return _makes_sense(sensible[WESTERN], partial(_is_latin, _WESTERN_ALPHABETS)) and all(
        page in _ALPHABETS and not _is_one_language(text, _ALPHABETS[page]) for page, text in rivals.items()
    )


def _is_one_language(text: str, alphabets: tuple[str, ...]) -> bool:
    return any(map(_accented(text).issubset, alphabets))


def _readings(lines: list[bytes]) -> dict[str, str]:
    """In each code page that has all their bytes. A line may end in half a character."""
    readings = {}
    for page in _IS_WORD:
        with suppress(UnicodeDecodeError):
            readings[page] = "\n".join(codecs.getincrementaldecoder(page)().decode(line) for line in lines)
    return readings


def _system_code_page() -> str:
    try:
        return codecs.lookup(locale.getencoding()).name
    except LookupError:
        return ""


def _makes_sense(text: str, is_word: Callable[[str], bool]) -> bool:
    return all(word.isascii() or is_word(word) for word in _WORD.findall(text))


def _accented(text: str) -> set[str]:
    """Its letters beyond ASCII, in lower case."""
    return {letter.lower()[0] for letter in text if letter.isalpha() and not letter.isascii() and letter not in _SIGNS}


def _is_latin(alphabets: tuple[str, ...], word: str) -> bool:
    # Another script's bytes read as nothing but accents and signs.
    if len(word) > 2 and not re.search("[A-Za-z]", word):
        return False
    word = word.strip(_SIGNS)
    if word.isascii():
        return True
    is_spelled = word.isalpha() and set(word).isdisjoint(_SIGNS) and len(_accented(word)) < max(len(word), 2)
    return is_spelled and _has_usual_case(word) and _is_one_language(word, alphabets)


def _is_of_script(letter: str, word: str) -> bool:
    word = word.strip(_SIGNS)
    return word.isascii() or (re.fullmatch(f"(?:{letter})+", word) is not None and _has_usual_case(word))


def _has_usual_case(word: str) -> bool:
    return not any(one.islower() and other.isupper() and not (one + other).isascii() for one, other in pairwise(word))


def _is_everyday(page: str, ranges: tuple[tuple[int, int], ...], word: str) -> bool:
    """The East Asian code pages keep their everyday characters together, and text in another falls outside them."""
    if re.search(r"[A-Za-z][^\x00-\x7f][a-z]", word):  # an accent, and the letter after it
        return False
    codes = (int.from_bytes(letter.encode(page, "replace")) for letter in word if not letter.isascii())
    return all(any(first <= code <= last and _is_standard(page, code) for first, last in ranges) for code in codes)


def _is_standard(page: str, code: int) -> bool:
    """GBK and Windows' Korean fill the second bytes below A1 with rare characters."""
    return page not in ("gbk", "cp949") or code & 0xFF >= 0xA1


_IS_WORD: dict[str, Callable[[str], bool]] = {
    **{page: partial(_is_latin, alphabets) for page, alphabets in _ALPHABETS.items()},
    "cp1251": partial(_is_of_script, "[А-яЁёЄєІіЇїЎўЈј]"),
    "cp1253": partial(_is_of_script, "[Ά-ρσ-ώ]|ς$"),
    "cp1255": partial(_is_of_script, "[א-ת]"),
    "cp1256": partial(_is_of_script, "[\u0621-\u06d2]"),
    "cp874": partial(_is_of_script, _THAI_SYLLABLE),
    # Punctuation, then the everyday characters.
    "gbk": partial(_is_everyday, "gbk", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "cp950": partial(_is_everyday, "cp950", ((0xA140, 0xA2FE), (0xA440, 0xC67E))),
    "cp932": partial(_is_everyday, "cp932", ((0x8140, 0x8396), (0x889F, 0x9872))),
    "cp949": partial(_is_everyday, "cp949", ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE))),
}
