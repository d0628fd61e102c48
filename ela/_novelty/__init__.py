"""From feature rows to verdicts."""

from ela._novelty.assess import DEFAULT_REFERENCE, NoveltyTest
from ela._novelty.assessment import Assessment, judge
from ela._novelty.check import check_novelty
from ela._novelty.reference import Reference, smallest_reference
from ela._novelty.result import Verdicts, load_verdicts
from ela._novelty.table import TEXT, verdict_table, with_answers

__all__ = [
    "DEFAULT_REFERENCE",
    "TEXT",
    "Assessment",
    "NoveltyTest",
    "Reference",
    "Verdicts",
    "check_novelty",
    "judge",
    "load_verdicts",
    "smallest_reference",
    "verdict_table",
    "with_answers",
]
