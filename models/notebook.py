"""How a notebook shows a necklace."""

from importlib import import_module


def draw_svg(necklace: object) -> str:
    """The drawing is built on the necklace, so it is imported only now, and by name."""
    return str(import_module("models.drawing.svg").necklace_svg(necklace))
