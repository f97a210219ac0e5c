"""SVG built as a tree, so that users' names can only ever be text."""

from xml.etree import ElementTree

from interlocking.support.names import spelt_out


class Svg:
    """Attribute names are written with underscores, as in stroke_width."""

    def __init__(self, width: float, height: float, ground: str, unit: str = "") -> None:
        self._root = ElementTree.Element(
            "svg",
            xmlns="http://www.w3.org/2000/svg",
            width=f"{width:g}{unit}",
            height=f"{height:g}{unit}",
            viewBox=f"0 0 {width:g} {height:g}",
        )
        self._root.set("font-family", "Helvetica, Arial, sans-serif")
        self.add("rect", width=width, height=height, fill=ground)

    def add(self, tag: str, **attributes: str | float) -> ElementTree.Element:
        written = {
            name.rstrip("_").replace("_", "-"): v if isinstance(v, str) else f"{round(v, 2):g}"
            for name, v in attributes.items()
        }
        return ElementTree.SubElement(self._root, tag, written)

    def text(
        self, x: float, y: float, words: str, size: float, fill: str, anchor: str = "middle"
    ) -> None:
        """`y` is the middle of the letters."""
        element = self.add(
            "text", x=x, y=y + 0.35 * size, font_size=size, fill=fill, text_anchor=anchor
        )
        element.text = spelt_out(words)

    def line(self, points: list[tuple[float, float]], stroke: str, width: float) -> None:
        path = " ".join(f"{round(x, 2):g},{round(y, 2):g}" for x, y in points)
        self.add("polyline", points=path, stroke=stroke, stroke_width=width, fill="none")

    def written(self) -> bytes:
        ElementTree.indent(self._root, "")
        content: bytes = ElementTree.tostring(self._root, "utf-8", xml_declaration=True)
        return content + b"\n"
