"""Practice problems, drawn afresh each time. Each module in `skills` holds the forms of one."""

from .catalog import practice

__all__ = ["practice"]
