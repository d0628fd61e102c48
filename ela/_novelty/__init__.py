"""From a feature space to verdicts."""

from ela._novelty.check import DEFAULT_REFERENCE, assess, check_novelty
from ela._novelty.reference import Reference, smallest_reference
from ela._novelty.verdicts import (
    Assessment,
    by_reference,
    load_verdicts,
    sentence,
    verdict_files,
    verdict_table,
)

__all__ = [
    "DEFAULT_REFERENCE",
    "Assessment",
    "Reference",
    "assess",
    "by_reference",
    "check_novelty",
    "load_verdicts",
    "sentence",
    "smallest_reference",
    "verdict_files",
    "verdict_table",
]
