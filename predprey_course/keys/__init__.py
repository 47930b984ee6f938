"""An answer key for each lesson and primer, in a file named like it.

Each file has a dictionary, `EXERCISES`, from names to keys. Saved notebooks use those names, so
they never change. lookup.py gathers them for `pp.check`. number_kinds.py has two refinements of
`Number` that several keys share.
"""
