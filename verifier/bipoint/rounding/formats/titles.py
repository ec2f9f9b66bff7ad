"""The titles that have a documented meaning. Any other column is judged by its values."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping

Test = Callable[[str], bool]


def words(title: str) -> str:
    """`OriginID`, `origin.id` and `Origin ID (2020)` all become `origin id`."""
    bare = re.sub(r"\([^(]*\)|\[[^[]*\]", " ", title)
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare))).casefold()


def _exactly(*titles: str) -> Test:
    return lambda title: title.casefold() in titles


def _in_words(pattern: str) -> Test:
    compiled = re.compile(pattern)
    return lambda title: bool(compiled.fullmatch(words(title)))


is_name = _exactly("", "client", "name", "id", "label", "point")
is_weight = _exactly("weight", "weights", "demand")
is_total = _exactly("total", "totals", "grand total", "sum")
is_id = _in_words(r"(.* )?id( .*)?|site")
# The row numbers that pandas, R and GIS tools add.
is_index = _in_words(r"|index|idx|row ?(id|names?|number)?|unnamed 0|(ogc )?[fgo]id|object ?id")

_AXIS = r"x ?[0-9]+|[xyz]|easting|northing"
is_axis = _in_words(_AXIS)
is_latitude = _in_words(r"(.* |intpt)?(lat|latitude)[0-9]*( (dd|deg|degrees|wgs84))?")
is_longitude = _in_words(r"(.* |intpt)?(lon|lng|long|longitude)[0-9]*( (dd|deg|degrees|wgs84))?")

# A table of pairs is recognised by its values too. These say which way round its columns stand.
_END = "({})( ?(id|fid|name|node))?".format
is_client = _in_words(_END("client|customer|demand point|origin|orig|from|source|src|input|i|var1|level 0"))
is_facility = _in_words(_END("facility|site|depot|destination|dest|to|target|dst|j|var2|level 1|variable"))
is_distance = _in_words(r"(.* )?(distance|dist|cost|time|duration|length)( .*)?|d|dij|km|miles|minutes|value")
says_distance = _in_words(r"(.* )?(distance|dist|length|km|miles)( .*)?")


def is_position(title: str) -> bool:
    return is_axis(title) or is_latitude(title) or is_longitude(title)


def in_degrees(titles: Collection[str]) -> bool:
    return any(map(is_latitude, titles)) and any(map(is_longitude, titles))


def is_documented(title: str) -> bool:
    tests = (is_name, is_weight, is_id, is_index, is_position, is_distance)
    return bool(words(title)) and any(test(title) for test in tests)


def coordinates(titles: Mapping[int, str]) -> list[int]:
    """The columns of a latitude and a longitude, or else those whose titles differ only in X, Y and Z."""
    if in_degrees(titles.values()):
        return [at for at, title in titles.items() if is_latitude(title) or is_longitude(title)]
    # R calls a column of row numbers X or X1 when it reads one back.
    by_r = ("X", "X1") if "x" in titles.values() else ()
    plain = {at: words(title) for at, title in titles.items() if title not in by_r}
    known = set(plain.values())
    stems = {at: stem for at, text in plain.items() if (stem := _stem(text, known))}
    counted = Counter(stems.values())
    # Bare x and y come before pop_x and pop_y, and a bare z goes with any pair.
    chosen = max(counted, key=lambda stem: (counted[stem] > 1, stem == "*"), default="")
    return [at for at, stem in stems.items() if stem in (chosen, "*")]


def _stem(text: str, known: set[str]) -> str | None:
    """The title with * for its axis, which is a word, or the one letter in which two titles differ."""
    for letter in re.finditer("[xyz]", text[:80]):
        stem = f"{text[: letter.start()]}*{text[letter.end() :]}"
        if {stem.replace("*", "x"), stem.replace("*", "y")} <= known:
            return stem
    stem, found = re.subn(rf"\b({_AXIS})\b", "*", text, count=1)
    return stem if found else None
