"""Building XML."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring


def add(parent: Element, tag: str, /, **children: str) -> Element:
    """A new child of `parent`, with children of its own that hold text."""
    return fill(SubElement(parent, tag), **children)


def fill(element: Element, /, **children: str) -> Element:
    for tag, content in children.items():
        SubElement(element, tag).text = content
    return element


def document(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
