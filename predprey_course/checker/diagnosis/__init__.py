"""Put into words how a wrong answer differs from the right one. Each reply states what was found.

sentences.py  joins findings into a reply
numbers.py    one number: its sign, a usual slip, or how far off it is
formulas.py   one formula: its factors, its letters, or a point at which it fails
terms.py      a sum, term by term
entries.py    a whole answer of numbers or formulas, entry by entry
results.py    what a function gave on all its cases
cases.py      a case for a function, to be worked by hand
crashes.py    an error that a function raised

A function here that finds nothing to say gives "", so that the next one can be tried with `or`.
"""
