"""Answers that are matrices."""

import numpy as np

from .diagnosis.entries import EntryDiagnosis
from .diagnosis.sentences import LikelyCause
from .samples import is_matrix
from .values import Formula


class MatrixDiagnosis(EntryDiagnosis):
    """Names an entry by row and column, and knows the usual slips with a whole matrix."""

    def where(self) -> str:
        if is_matrix(self.right) and self.given.shape != self.right.shape:
            rows, columns = self.right.shape[:2]
            return f"Give a matrix of {rows} rows and {columns} columns, as a list of rows."
        return super().where()

    def _place(self, index: int) -> str:
        if not is_matrix(self.right):
            return super()._place(index)
        row, column = divmod(index, self.right.shape[1])
        return f"row {row + 1}, column {column + 1}"

    def _of_list(self) -> str:
        if not is_matrix(self.right):
            return super()._of_list()
        return self._rearranged() or self._off_by_the_identity() or super()._of_list()

    def _rearranged(self) -> str:
        for matrix in (self.given.swapaxes(0, 1), self.given[::-1], self.given[:, ::-1]):
            if self.key.close(matrix, self.right, self.key.may_round):
                return LikelyCause(
                    "Check the layout. Each row belongs to one equation, and each column to one "
                    "variable, in the question's order."
                )
        return ""

    def _off_by_the_identity(self) -> str:
        """The Jacobians of a map's changes and of its next values differ by the identity."""
        rows, columns = self.right.shape[:2]
        if rows != columns:
            return ""
        identity = np.eye(rows)[..., None]
        for mended in (self.given + identity, self.given - identity):
            if self.key.close(mended, self.right):
                return LikelyCause(
                    "Look again at the diagonal. Does the question call for the changes, or for "
                    "the next values?"
                )
        return ""


class Matrix(Formula):
    """A matrix, as a list of rows or from NumPy or SymPy, with the arguments of `Formula`.

    >>> from predprey_helpers.exercises import Matrix
    >>> Matrix([[1, 2], [3, 4]]).check("[[1, 2], [3, 8/2]]").passed
    True
    """

    diagnosis = MatrixDiagnosis
