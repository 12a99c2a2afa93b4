"""The look that all figures share. Colours are Okabe and Ito's, safe for colour-blind readers."""

import base64
import io
import re
import warnings

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from genvox.core.home import resource

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#8C8C8C"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY)
DIVERGING = "RdBu_r"
"""The colour map of signed weights."""


def new_figure(height: float = 3.2, width: float = 9.0) -> Figure:
    """An empty figure in the shared style, in inches. It needs no display and no closing."""
    mpl.rcParams.update(resource("figure_style") | {"axes.prop_cycle": cycler(color=PALETTE)})
    # Matplotlib would warn of each character each time. `lacks_glyphs` lets a section say it once.
    warnings.filterwarnings(
        "ignore", r"(?s)Glyph \d+ .* missing from|Matplotlib currently does not"
    )
    return Figure(figsize=(width, height), layout="constrained")


def lacks_glyphs(figure: Figure) -> bool:
    """Whether a figure that has been drawn holds characters that its font does not have."""
    known = get_font(findfont(FontProperties())).get_charmap()
    used = {each for text in figure.findobj(Text) for each in text.get_text()}
    return any(ord(each) not in known for each in used - {"\n"})


def inline(figure: Figure) -> str:
    """A figure as a small picture, for the `src` of an image."""
    figure.savefig(content := io.BytesIO(), format="webp", pil_kwargs={"quality": 82})
    return "data:image/webp;base64," + base64.b64encode(content.getvalue()).decode()


def shorten(name: object, most: int = 28) -> str:
    """A name cut to fit an axis."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", str(name))
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"
