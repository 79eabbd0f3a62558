"""What the HTML pages are made from: our templates, the installed plotly.js, and escaping."""

import html
import json
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from string import Template

from models.errors import PearlsError
from solvers.pictures.captions import legible

ASSETS = Path(__file__).with_name("assets")
PLOTLY = "plotly.min.js"
PLOTLY_PLACE = "<script>PLOTLY</script>"  # no text of a user's can hold this, once it is escaped
SIGNATURE = '<meta name="generator" content="pearls">'


def asset(name: str) -> str:
    return (_plotly_file() if name == PLOTLY else ASSETS / name).read_text(encoding="utf-8")


def _plotly_file() -> Path:
    """Find the script inside the plotly package without importing it, which is slow."""
    spec = find_spec("plotly")
    script = Path(spec.origin).with_name("package_data") / PLOTLY if spec and spec.origin else None
    if script is None or not script.is_file():
        raise PearlsError("the page needs plotly.js, which comes with plotly: pip install plotly")
    return script


def with_plotly(page: str) -> bytes:
    """Put the script in its place as bytes: as text, its 5 MB would be copied and converted several times."""
    head, _, tail = page.encode().partition(PLOTLY_PLACE.encode())
    return b"".join([head, b"<script>", _plotly_file().read_bytes(), b"</script>", tail])


def fill(template: str, **markup: str) -> str:
    """Put ready markup in a template's slots, and leave the rest blank. What goes in fills no slot."""
    return Template(asset(template)).substitute(defaultdict(str, markup), signature=SIGNATURE)


def text(words: object) -> str:
    """Return markup that shows `words` literally, in an element or a quoted attribute."""
    return html.escape(legible(str(words)))


def script_data(data: object) -> str:
    """Return JSON that cannot end the script element that holds it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def include(names: list[str], folder: str | None) -> str:
    """Return tags for style sheets and scripts: links into `folder`, or their whole text if it is None."""
    if folder is None:
        tags = {".css": "<style>{}</style>", ".js": "<script>{}</script>"}
        return "\n".join(tags[Path(name).suffix].format(asset(name)) for name in names)
    tags = {".css": '<link rel="stylesheet" href="{}">', ".js": '<script src="{}"></script>'}
    return "\n".join(tags[Path(name).suffix].format(f"{folder}/{name}") for name in names)


def is_our_page(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return SIGNATURE.encode() in stream.read(1024)
    except OSError:
        return False
