"""Put into words how a wrong answer differs from the right one.

A reply states only what was found true of this answer. It points to a place, names an idea, or
gives a test to run. It never gives the step that would turn the answer into the right one, such
as a missing term or an exact factor, since the learner could take that step with no thought.

sentences.py  joins findings into a reply
numbers.py    one number: its sign, a usual slip, or how far off it is
formulas.py   one formula: its factors, its letters, or a point at which it fails
terms.py      a sum, term by term
entries.py    a whole answer of numbers or formulas, entry by entry
results.py    what a function gave on all its cases
cases.py      a case for a function, to be worked by hand
constants.py  numbers that a function reads from the notebook
crashes.py    an error that a function raised

A function here that finds nothing to say gives "", so that the next one can be tried with `or`.
"""
