"""How the pieces of a formula are written: as plain text, as HTML and as typst."""

import json
from html import escape


class Plain:
    """Its lines with numbers in them are themselves valid formulas, once × and − are read as * and -."""

    stacks_fractions = False

    def symbol(self, symbol: str) -> str:
        return symbol

    def words(self, text: str) -> str:
        return text

    def operator(self, sign: str) -> str:
        return "; " if sign == ";" else f" {self.words(sign)} "

    def times(self, with_numbers: bool) -> str:
        return self.operator("×" if with_numbers else "·")

    def group(self, inner: str) -> str:
        return f"({inner})"

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top} / {bottom}"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent}"

    def root(self, inner: str) -> str:
        return f"sqrt({inner})"

    def call(self, name: str, args: list[str]) -> str:
        return self.words(name) + self.group(self.words(", ").join(args))


class Html(Plain):
    """Spans and CSS, because unlike MathML they wrap at the page's edge and need no maths font."""

    stacks_fractions = True

    def symbol(self, symbol: str) -> str:
        base, _, index = escape(symbol).partition("_")
        return f"<i>{base}</i><sub>{index}</sub>" if index else f"<i>{base}</i>"

    def words(self, text: str) -> str:
        return escape(text) if text == ", " or not text[:1].isdigit() else escape(text).replace(" ", "\u00a0")

    def times(self, with_numbers: bool) -> str:
        return " × " if with_numbers else "\u2009"

    def fraction(self, top: str, bottom: str) -> str:
        return f'<span class="fr"><span>{top}</span><span>{bottom}</span></span>'

    def power(self, base: str, exponent: str) -> str:
        return f"{base}<sup>{exponent}</sup>"

    def root(self, inner: str) -> str:
        return f'<span class="root">√<span class="rt">{inner}</span></span>'

    def call(self, name: str, args: list[str]) -> str:
        return f"|{args[0]}|" if name == "abs" else super().call(name, args)


def typst_string(text: object) -> str:
    return json.dumps("".join(c if c.isprintable() else " " for c in str(text)), ensure_ascii=False)


class Typst(Plain):
    stacks_fractions = True

    def symbol(self, symbol: str) -> str:
        base, _, index = symbol.partition("_")
        letter = f"italic({typst_string(base)})"
        return f" attach({letter}, br: {typst_string(index)}) " if index else f" {letter} "

    def words(self, text: str) -> str:
        return f" #text({typst_string(text)}) "

    def operator(self, sign: str) -> str:
        if sign == ";":
            return " \\; quad #sym.zws "
        return f" space {self.words(sign)} space " if sign[0].isalpha() else f" {sign} "

    def times(self, with_numbers: bool) -> str:
        return " times " if with_numbers else " thin "

    def group(self, inner: str) -> str:
        return f" ({inner}) "

    def fraction(self, top: str, bottom: str) -> str:
        return f" display(frac({top}, {bottom})) "

    def power(self, base: str, exponent: str) -> str:
        return f" attach({base}, t: {exponent}) "

    def root(self, inner: str) -> str:
        return f" sqrt({inner}) "

    def call(self, name: str, args: list[str]) -> str:
        # typst cannot break a line inside a matched pair of brackets, so long lists get unmatched ones.
        inner = " \\, #h(0.2em) #sym.zws ".join(args)
        return self.words(name) + (f" \\( {inner} \\) " if len(args) > 2 else self.group(inner))


class TypstInline(Typst):
    """A line of a calculation sheet is one line high."""

    stacks_fractions = False

    def fraction(self, top: str, bottom: str) -> str:
        return f" {top} thin slash thin {bottom} "

    def group(self, inner: str) -> str:
        return f" \\( {inner} \\) "

    def power(self, base: str, exponent: str) -> str:
        return f" {base} attach(zws, t: {exponent}) " if "\\(" in base else super().power(base, exponent)

    def root(self, inner: str) -> str:
        """A bar could not break at the end of a line."""
        return self.words("sqrt") + self.group(inner)

    def call(self, name: str, args: list[str]) -> str:
        return f" bar.v {args[0]} bar.v " if name == "abs" else super().call(name, args)


PLAIN, HTML, TYPST, TYPST_INLINE = Plain(), Html(), Typst(), TypstInline()
