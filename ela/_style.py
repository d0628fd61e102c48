"""One colour and one marker for each suite, in every figure, report and widget."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle


@dataclass(frozen=True)
class Style:
    label: str
    colour: str
    marker: str  # Matplotlib's code


# Okabe & Ito's palette, which readers with any colour vision can tell apart
SUITES = {
    "uav": Style("UAV", "#D55E00", "^"),
    "bbob": Style("BBOB", "#0072B2", "o"),
    "cec": Style("CEC", "#009E73", "s"),
    "abs": Style("ABS", "#CC79A7", "D"),
    "cec2014": Style("CEC 2014", "#56B4E9", "P"),
    "cec2017": Style("CEC 2017", "#E69F00", "X"),
    "user": Style("yours", "#000000", "*"),
}
OTHERS = [("#332288", "v"), ("#999933", "<"), ("#882255", ">"), ("#777777", "p")]
SPACE_TITLES = {"raw": "each problem's own coordinates (raw)", "unit": "the unit cube (unit)"}


def styles(suites: Iterable[str]) -> dict[str, Style]:
    """The style of each suite, in order of first appearance."""
    spare = cycle(OTHERS)
    return {s: SUITES.get(s) or Style(str(s), *next(spare)) for s in dict.fromkeys(suites)}
