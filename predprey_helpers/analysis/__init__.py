"""What can be said of a model. Each question begins in the first file on its line.

    jacobian             linearization.py
    equilibria           equilibrium.py; solved exactly (algebraic.py, groebner.py, communities.py)
                         or by a search (search.py), and then classified (stability.py)
    conserved_quantity   invariants.py, antiderivatives.py
    bifurcations         bifurcation.py, continuation/
    period               cycles.py, long_run.py
    lyapunov_exponent    lyapunov.py, long_run.py

outcomes.py and separatrices.py compute what two of the figures draw. All exact algebra is paid for
from a budget of work (budget.py), so that it ends soon, and gives the same answer on any machine.
"""
