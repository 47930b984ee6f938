"""Pseudo-arclength continuation: following equilibria while a parameter changes.

The equilibria are the solutions of F(x, p) = 0, where x holds the populations and p is the
parameter. That is n equations in n + 1 unknowns, so the solutions form curves, called branches.

The plain way to follow a branch is to raise p a little, and solve for x again. It fails at a fold,
where the branch turns back and there is no solution at the next p. So we treat p as one more
unknown, write u = (x, p), and step along the curve itself, by its arc length:

     here      predictor, along the tangent      guess
    --o==..-------------------------------------->o
            ``--..__                              |  corrector
                    ``--..__                      |
                            ``--..__              |
                   branch           ``--..__      v
                                            ``--..o  next

1. **Predictor.** Go a short way along the tangent: guess = here + step * tangent.
2. **Corrector.** Return to the branch by Newton's method. It needs one more equation, and we ask
   that it move at right angles to the tangent: tangent . (u - guess) = 0. This plane cuts the
   branch even at a fold. The step is measured along the tangent and not along the curve, which is
   the "pseudo" in the name.
3. **Step control.** If the corrector fails or the branch bends sharply, halve the step and try
   again. After a success, lengthen it.
4. **Test functions.** At each point, work out numbers that change sign at a bifurcation. Ours are
   the growth rates of the Jacobian's eigenvalues. Where one changes sign, find its zero, and name
   the bifurcation after the eigenvalue that crossed.
5. **Branch switching.** Where two branches cross, step off along the Jacobian's null vector, and
   correct. That gives a seed: a first point on the other branch, which is followed in its turn.

The files, in the order in which to read them:

    stepping.py    steps 1 to 3: from one seed to its whole branch
    detection.py   step 4: the bifurcations along a branch
    switching.py   step 5: the other branch at a branch point
    survey.py      the loop over all seeds, which gathers the results
    ends.py        what it means when a branch ends inside the range
    seeds.py       the first seeds
    equations.py   F and its derivatives, in the model's own units
    problem.py     the same in scaled coordinates, in which the steps are taken

Two words are used throughout. A `state` is u in the model's units: the populations and, last, the
parameter. A `position` is the same point in the scaled coordinates.
"""
