"""The checker. Each kind of exercise is a class, for answer keys and graded assignments alike.

From an answer to a verdict
---------------------------
`pp.check(name, answer)` finds the exercise's key in `predprey_course.keys`, and calls its `check`.
That method, in exercise.py, takes the same steps for every kind, under a time limit:

1. An answer that still holds the cell's `...` is unanswered.
2. `read` turns the answer into something that can be compared. The folder `reading` finds the
   numbers, formulas and options in what people write.
3. `same` compares it with the right answer, and then with each of the key's known mistakes.
4. If it is none of those, `diagnose` says what is wrong, with words from the folder `diagnosis`.
   An assignment uses `locate` instead, which gives nothing away.
5. The result is a `Verdict`, which knows how to show itself.

The kinds are in values.py (Number, Formula), matrix.py, points.py, choice.py, behavior.py
(Function), models.py (SameModel), invariant.py and judged.py. calling.py runs a learner's function,
and samples.py compares formulas by value.

Adding a kind of exercise
-------------------------
Subclass `Exercise` in a new file of this folder, and export it at the end of this file. Keys,
practice problems and graded assignments can then use it. Only `read` is required.

>>> from predprey_course.checker.exercise import Exercise, Unreadable
>>> class Interval(Exercise):
...     def read(self, answer):
...         if not isinstance(answer, list | tuple) or len(answer) != 2:
...             raise Unreadable("Give the two ends, as in (1, 5).")
...         return sorted(map(float, answer))
...
...     def same(self, given, right):
...         return all(abs(a - b) < 0.01 for a, b in zip(given, right))
...
...     def diagnose(self, given, right):
...         return "It starts too late." if given[0] > right[0] else ""
>>> Interval((1, 5)).check([5, 1])
✓ Correct.
>>> Interval((1, 5)).check((2, 5))
✗ Not yet. It starts too late.
"""

from .behavior import Function
from .choice import Choice
from .exercise import Exercise
from .invariant import Invariant
from .judged import Judged
from .matrix import Matrix
from .models import SameModel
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
