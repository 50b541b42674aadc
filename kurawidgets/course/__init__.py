"""For teaching: the checks of the labs' tasks, and personal problems with an answer key."""

from ._problems import Problem, personal_problems
from ._tasks import check, grade

__all__ = ["Problem", "check", "grade", "personal_problems"]
