"""A word of advice under a notebook cell that went wrong. The error itself is left as it is.

`import predprey_helpers` calls `turn_on` when it runs inside IPython. Each file here knows one kind
of trouble, and has one function that returns the advice, or "" if it has none to give.
"""

from typing import Any


class Adviser:
    """Listens to IPython, which calls it before and after every cell."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._names_before: dict[str, Any] = {}

    def before_cell(self, _info: Any) -> None:
        self._names_before = dict(self._shell.user_ns)

    def after_cell(self, result: Any) -> None:
        # These import the helper, which is only half loaded when it imports this file.
        from .overwritten_names import advice_on_overwritten_names

        if result is not None:
            _advise_on_error(result.error_before_exec or result.error_in_exec, result.info.raw_cell)
        if self._names_before:  # empty for the cell that turned the advice on
            _say(advice_on_overwritten_names(self._names_before, self._shell.user_ns))
        self._names_before = {}  # or what the learner deletes would stay in memory


def turn_on(shell: Any) -> None:
    """Advise after every cell that IPython's `shell` runs, the present one included."""
    adviser = Adviser(shell)
    shell.events.register("pre_run_cell", adviser.before_cell)
    shell.events.register("post_run_cell", adviser.after_cell)


def _advise_on_error(error: BaseException | None, cell: str) -> None:
    from IPython.display import display

    from ...checker.verdict import Outcome
    from .misuse import advice_on_misuse
    from .quotes import advice_on_quotes

    on_quotes = "" if error is None else advice_on_quotes(error, cell)
    if on_quotes:
        display(Outcome.UNREADABLE.verdict(on_quotes))  # it stands in for the check's reply
    else:
        _say(advice_on_misuse(error, cell))


def _say(advice: str) -> None:
    if advice:
        print(advice)
