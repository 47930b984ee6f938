r"""What a model is, and how its equations get from text to a formula to code.

Follow one equation, r"\dot{x} = αx(1 - x/K)", in a `Flow` whose parameters are alpha and K:

1. pasting.py turns LaTeX, and other programs' marks, into plain notation.
2. left_sides.py checks that what stands before the = means dx/dt, and takes it off.
3. tokens.py cuts the rest into numbers, names and signs. It asks vocabulary.py what a run of
   letters means (αx is alpha, x), and time_marks.py whether a bracket is a product or an x(t).
4. notation.py parses the tokens into a SymPy formula: alpha*x*(1 - x/K). It builds each step with
   arithmetic.py, which keeps numbers exact and refuses what would be enormous.
5. base.py and systems.py keep that formula, with the parameters' values, in an unchanging model.
6. compiled.py prints the formula as a Python function, when the model is first run.
   cancellation.py rewrites the parts that would lose their digits in floating point.

Text is never evaluated as Python. Where it could mean two things it is refused, and advice.py
points at the spot.

Some things can be written but cannot mean what was meant. conditions.py finds a condition that
holds never, or only for an instant, and idle_switches.py refuses it. unread.py recognizes noise
and impulses. recipes.py has the code that their messages offer in place of these.

conversions.py takes a name, a number or a point in any form that another helper returns.
points.py says what to do with a result that cannot serve as a point.
scaled_time.py reads equations in which the time has another name, as in du/dτ.
functions.py is the table of sqrt, exp and the rest: to add a function, add a row there.
spelling.py knows the ways to write one name. words.py builds a model from births, meals and
deaths, and catalog.py holds the models of the course.
"""
