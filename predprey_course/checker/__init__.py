"""The checker. Each kind of exercise is a class, for answer keys and graded assignments alike."""

from .behavior import Function, Judged
from .choice import Choice
from .exercise import Exercise
from .matrix import Matrix
from .models import Invariant, SameModel
from .points import Points
from .values import Formula, Number
from .verdict import Verdict

__all__ = [
    "Choice",
    "Exercise",
    "Formula",
    "Function",
    "Invariant",
    "Judged",
    "Matrix",
    "Number",
    "Points",
    "SameModel",
    "Verdict",
]
