"""Text and formulas as LaTeX, in ASCII, and in the fonts that the smallest TeX installation has."""

import re
import unicodedata
from string import ascii_letters

from bipoint.report.content import Citation, Code, Math, Statement, Strong, Text, runs

# A longer word, such as a hash or a path, may break between its `stretches`.
LONGEST_WORD = 18

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega"
)
_SYMBOLS = {
    **{chr(code): f"\\{name}" for code, name in enumerate(_GREEK.split(), ord("α"))},
    "≤": r"\le",
    "≥": r"\ge",
    "∪": r"\cup",
    "→": r"\to",
    "∞": r"\infty",
    "·": r"\cdot",
    "×": r"\times",
    "…": r"\ldots",
    "Σ": r"\sum",
    "−": "-",
    "′": "'",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc", strict=True))
# The roman font lacks these, or TeX reads them. The typewriter font has each at its place in ASCII.
_TYPED = '\\{}^_~<>|"`'
# Markup, or what a line break would take for its own arguments.
_QUOTED = "$#%&[]*"
_UPRIGHT_QUOTES = {"'": 13, "`": 18}

_TERM = r"\(*(?:[0-9]+(?:\.[0-9]+)?t?|ALG_[0-9]|[ABF][12]|[bcgkmtV])\)*"
_ASCII_FORMULA = re.compile(rf"(?<![\w-])({_TERM}(?:(?: [-+=] | [<>]= |[*/]){_TERM})*)(?![\w-])")


def typeset(text: Text) -> str:
    return "".join(map(_run, runs(text)))


def _run(run: str) -> str:
    if isinstance(run, Math):
        return _formula(run)
    if isinstance(run, Statement):
        stretches = enumerate(_ASCII_FORMULA.split(run))
        return "".join(_formula(_from_ascii(words)) if i % 2 else _words(words) for i, words in stretches)
    if isinstance(run, Citation):
        return rf"\cite{{{run}}}"
    if isinstance(run, Code):
        return rf"\texttt{{{_words(run, typewriter=True)}}}"
    return rf"\textbf{{{_words(run)}}}" if isinstance(run, Strong) else _words(run)


def _from_ascii(formula: str) -> str:
    return re.sub("([ABF])([12])", r"\1_\2", formula).replace(">=", "≥").replace("<=", "≤").replace("*", "·")


def _formula(formula: str) -> str:
    formula = re.sub("_([A-Za-z0-9]+)", r"_{\1}", formula).replace("ALG", r"\mathrm{ALG}")
    formula = re.sub(f"([0-9]{{{LONGEST_WORD}}})(?=[0-9])", r"\1\\allowbreak ", formula)
    return "$" + "".join(f"{_SYMBOLS[sign]} " if sign in _SYMBOLS else sign for sign in formula) + "$"


def stretches(word: str) -> list[str]:
    """The parts of a word between which a line may break. A sign that the fonts lack is spelt as <U+4E2D>."""
    signs = unicodedata.normalize("NFC", word)
    spelt = "".join(sign if _sign(sign, False) else f"<U+{ord(sign):04X}>" for sign in signs)
    return re.findall(".{0,15}[-/>]|.{1,16}", spelt) if len(spelt) > LONGEST_WORD else [spelt]


def _words(text: str, typewriter: bool = False) -> str:
    words = [
        r"\allowbreak{}".join("".join(_sign(sign, typewriter) for sign in part) for part in stretches(word))
        for word in text.split(" ")
    ]
    # Two hyphens or quotes in a row would join into one sign.
    return re.sub(r"([-'])(?=\1)", r"\1\\kern0pt", (r"\ " if typewriter else " ").join(words))


def _sign(sign: str, typewriter: bool) -> str:
    """Nothing, for one that these fonts cannot show."""
    if typewriter and sign in _UPRIGHT_QUOTES:
        return rf"\symbol{{{_UPRIGHT_QUOTES[sign]}}}"
    if sign in _TYPED + _QUOTED:
        symbol = rf"\symbol{{{ord(sign)}}}"
        return symbol if typewriter or sign in _QUOTED else rf"\texttt{{{symbol}}}"
    if " " < sign <= "~":
        return sign
    if sign in _SYMBOLS:
        return f"${_SYMBOLS[sign]}$"
    letter, accent = (decomposed := unicodedata.normalize("NFD", sign))[0], decomposed[1:]
    return f"\\{_ACCENTS[accent]}{{{letter}}}" if letter in ascii_letters and accent in _ACCENTS else ""
