"""The one place where the integrator changes Python's warning filters, and changes them back.

A solver that fails says so twice, in what it returns and in a warning. The integrator reads the
first, and either recovers or raises an error of its own. The warning would only alarm a learner,
and SciPy has no setting to turn it off.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy as np
from scipy.integrate import ODEintWarning
from scipy.linalg import LinAlgWarning


class _SharedFilters:
    """One `catch_warnings`, opened by the first run to begin and closed by the last to end.

    A kernel may answer a slider in one thread while a cell runs in another, and the filters belong
    to the whole process. If each run had a `catch_warnings` of its own, the last to end would put
    back the filters of another. If they took turns, a slider would wait for the cell.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs = 0
        self._opened = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if self._runs == 0:
                self._opened.enter_context(warnings.catch_warnings())
                _ignore_solver_warnings()
            self._runs += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._runs -= 1
            if self._runs == 0:
                self._opened.close()


def _ignore_solver_warnings() -> None:
    """Other threads see these filters too, so each names its kind of warning and its source."""
    ours = r"predprey_helpers\."
    warnings.filterwarnings("ignore", category=ODEintWarning, module=ours)
    # LSODA fails with a plain UserWarning, and Radau may meet a singular matrix on its way.
    warnings.filterwarnings("ignore", category=UserWarning, module=r"scipy\.integrate\..*lsoda")
    warnings.filterwarnings("ignore", category=LinAlgWarning, module=r"scipy\.")
    # A formula such as y*sqrt(x - 1) is imaginary where x is absent. It is run as generated code,
    # which belongs to no module.
    warnings.filterwarnings("ignore", category=np.exceptions.ComplexWarning)


_shared_filters = _SharedFilters()


@contextmanager
def quiet_solvers() -> Iterator[None]:
    """Silence the solvers, and NumPy's overflows and NaNs, which the integrator checks for."""
    with _shared_filters, np.errstate(all="ignore"):
        yield
