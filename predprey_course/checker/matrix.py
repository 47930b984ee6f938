"""Answers that are matrices."""

import numpy as np

from .values import Formula, Values


class Matrix(Formula):
    """A matrix, as a list of rows or from NumPy or SymPy, with the arguments of `Formula`.

    >>> from predprey_helpers.exercises import Matrix
    >>> Matrix([[1, 2], [3, 4]]).check([[1, 3], [2, 4]]).reply
    'The entries are right, but rows and columns have changed places.'
    """

    def _place(self, index: int) -> str:
        if self.right.ndim < 3:
            return super()._place(index)
        row, column = divmod(index, self.right.shape[1])
        return f"row {row + 1}, column {column + 1}"

    def locate(self, given: Values, right: Values) -> str:
        if given.shape != right.shape and right.ndim == 3:
            rows, columns = right.shape[:2]
            return f"Give a matrix of {rows} rows and {columns} columns, as a list of rows."
        return super().locate(given, right)

    def _diagnose_list(self, given: Values, right: Values) -> str:
        if right.ndim == 3:
            rearranged = {
                "rows and columns": given.swapaxes(0, 1),
                "the rows": given[::-1],
                "the columns": given[:, ::-1],
            }
            for what, matrix in rearranged.items():
                if self.close(matrix, right, self.may_round):
                    return f"The entries are right, but {what} have changed places."
            if len(right) == right.shape[1]:
                identity = np.eye(len(right))[..., None]
                for sign, way in ((1, "low"), (-1, "high")):
                    if self.close(given + sign * identity, right):
                        return (
                            f"Each entry on the diagonal is too {way} by 1. Is it the changes or "
                            "the next values that should be differentiated?"
                        )
        return super()._diagnose_list(given, right)
