"""For teaching: the checks of the labs' tasks, and personal problems with an answer key."""

from ._tasks import check, grade

__all__ = ["check", "grade"]
