"""Find the numbers, formulas and options in what people write.

For numbers and formulas, reader.py is the way in. A piece of text goes through these in turn:

remarks.py     sets aside the working and the reasons: "0.8, so the swings shrink"
tidying.py     turns LaTeX and words into signs and digits: "two and a half"
lists.py       splits a list into its items: "(1, 2) and (3, 4)"
pieces.py      tells the formulas in one item from the English: "about 157 months"
phrases.py     picks out the values, each with its label, unit and side: "y > 69"
letters.py     reads one formula in the exercise's letters: "k1/k3"
units.py       converts it to the exercise's unit
entries.py     holds the result, and drops values that the sentence only mentions
labels.py      puts labeled values in the exercise's order: "65 tuna and 51 lions"

For options, picks.py is the way in. options.py finds the phrases that name each option, and
assertions.py leaves out those that are denied. Both routes use the words in vocabulary.py.
"""
