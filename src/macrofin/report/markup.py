r"""One notation for labels, titles and notes, and its form in LaTeX, Markdown and HTML.

Text between dollar signs is mathematics, as in Matplotlib; `\$` is a dollar sign; all else is
text. Pass anything that a user wrote, such as a spec's name, through `literal`.
"""

import html
import re
import unicodedata
from collections.abc import Callable

_MATH = re.compile(r"(?<!\\)\$(.+?)(?<!\\)\$")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega varphi "
    "vartheta varepsilon"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδϵζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΦΨΩφϑε", strict=True))
_SIGNS = {
    "times": "×", "cdot": "·", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "neq": "≠",
    "pm": "±", "approx": "≈", "to": "→", "infty": "∞", "sum": "∑", "ldots": "…", "dots": "…",
    "mid": "|", "prime": "′", "ell": "ℓ", "sqrt": "√", "in": "∈", "sim": "∼",
}  # fmt: skip
_OPERATORS = {*"=<>+-", *(f"\\{name}" for name in _SIGNS)}
_SPACING = {",": "\u2009", ";": " ", "quad": "\u2003", "!": "", "left": "", "right": ""}
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "widehat": "\u0302"} | {
    "tilde": "\u0303",
    "widetilde": "\u0303",
}
_FONTS = {"mathrm", "text", "mathit", "mathbf", "mathbb", "mathcal", "operatorname"}

_LATEX = (
    {char: "\\" + char for char in "&%$#_{}"}
    | {char: f"$\\{name}$" for name, char in (_GREEK | _SIGNS).items() if name != "sqrt"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"*": "{*}", "−": "$-$", "–": "--", "—": "---", "’": "'", "²": "$^2$", "\n": " "}
    | {"ß": r"\ss{}", "ø": r"\o{}", "æ": r"\ae{}", "“": "``", "”": "''", "‘": "`"}
)
_LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u0327", "`'^~\"c", strict=True))


def literal(text: object) -> str:
    """`text` with its dollar signs protected, so that none of it is read as mathematics."""
    return str(text).replace("$", r"\$")


def to_latex(text: str) -> str:
    """For pdfLaTeX with no package: a character that it lacks is shown by its code point."""
    return _convert(text, lambda words: "".join(map(_latex_character, words)), "${}$".format)


def to_markdown(text: str) -> str:
    return _convert(text, _markdown_words, lambda math: "${}$".format(math.replace("|", r"\mid ")))


def from_markdown(text: str) -> str:
    """The inverse of `to_markdown`."""

    def words(escaped: str) -> str:
        return literal(html.unescape(re.sub(r"\\([\\`*_\[\]|~])", r"\1", escaped)))

    return _convert(text, words, "${}$".format)


def to_html(text: str) -> str:
    return _convert(text, html.escape, lambda math: f"<var>{_html_math(math)}</var>")


def to_text(text: str) -> str:
    """Plain characters, for a CSV file."""

    def plain(math: str) -> str:
        scripts = _html_math(math).replace("<sub>", "_").replace("<sup>", "^")
        return html.unescape(re.sub("<[^>]*>", "", scripts))

    return _convert(text, str, plain)


def _convert(text: str, words: Callable[[str], str], math: Callable[[str], str]) -> str:
    parts = _MATH.split(text)
    return "".join(
        math(part) if position % 2 else words(part.replace(r"\$", "$"))
        for position, part in enumerate(parts)
    )


def _markdown_words(words: str) -> str:
    escaped = re.sub(r"([\\`*_\[\]|$~])", r"\\\1", words.replace("\n", " "))
    return html.escape(escaped, quote=False)


def _latex_character(char: str) -> str:
    if char in _LATEX:
        return _LATEX[char]
    if " " <= char <= "~":
        return char
    parts = unicodedata.normalize("NFD", char)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and accent in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[accent]}{{{letter}}}"
    return f"(U+{ord(char):04X})"


def _html_math(math: str) -> str:
    """Letters, scripts, accents and fractions: all that a label needs, with no script to load."""
    tokens = _TOKEN.findall(math)[::-1]

    def item() -> str:
        token = tokens.pop() if tokens else ""
        if token == "{":
            group = ""
            while tokens and tokens[-1] != "}":
                group += item()
            del tokens[-1:]
            return group
        if token in ("_", "^"):
            first = script(token)
            if tokens[-1:] in (["_"], ["^"]):
                return f'<span class="scripts">{first}{script(tokens.pop())}</span>'
            return first
        if not token.startswith("\\"):
            return "−" if token == "-" else html.escape(token)
        name = token[1:]
        if name in _ACCENTS:
            return argument() + _ACCENTS[name]
        if name in _FONTS:
            return argument()
        if name == "frac":
            return f"({argument()})/({argument()})"
        if name in _GREEK and tokens[-1:] == [" "] and not _OPERATORS & set(tokens[-2:-1]):
            tokens.pop()  # the space only ends the name
        return (_GREEK | _SIGNS | _SPACING).get(name, html.escape(name))

    def script(sign: str) -> str:
        return "<{0}>{1}</{0}>".format("sub" if sign == "_" else "sup", argument())

    def argument() -> str:
        while tokens[-1:] == [" "]:
            tokens.pop()
        return item()

    result = ""
    while tokens:
        result += item()
    return result
