"""What the checks of the labs are written with."""

from types import CodeType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Hint(Exception):
    """The answer is wrong. The message points to the mistake, and not to the answer."""


class NotAttempted(Exception):
    """The task is still blank."""


def require(condition: object, hint: str) -> None:
    """Fail with ``hint`` unless ``condition`` holds."""
    if not condition:
        raise Hint(hint)


def call(function: Any, *args: Any, **kwargs: Any) -> Any:
    """Run a student's function, on copies of any arrays so that it cannot spoil the check."""
    require(callable(function), "This task asks for a function. Define it with def.")
    copies = [value.copy() if isinstance(value, np.ndarray) else value for value in args]
    try:
        result = function(*copies, **kwargs)
    except NotImplementedError:
        raise NotAttempted from None
    except Exception as error:
        raise Hint(
            f"Your function raised {type(error).__name__}: {error}\n"
            "The check calls it on new inputs, so it must rely on its arguments alone. "
            "Call it yourself in a new cell to see the line at fault."
        ) from error
    if result is None or result is Ellipsis:
        raise NotAttempted("If you have written the function, make sure that it returns a result.")
    return result


def forbid(function: Any, *names: str) -> None:
    """Fail if the function mentions a name that would do the task for the student."""
    pending = [getattr(function, "__code__", None)]
    while pending:
        if isinstance(code := pending.pop(), CodeType):
            pending.extend(code.co_consts)
            for name in names:
                require(name not in code.co_names, f"Work this one out without `{name}`.")


def _describe(shape: tuple[int, ...]) -> str:
    if not shape:
        return "a single number"
    return f"a list of length {shape[0]}" if len(shape) == 1 else f"an array of shape {shape}"


def array(value: Any, shape: tuple[int, ...], *, infinite: bool = False) -> NDArray[np.float64]:
    """Read an answer as real numbers in the given shape."""
    wanted = f"The answer should be {_describe(shape)}"
    try:
        raw = np.asarray(value)
        require(raw.dtype.kind != "c", f"{wanted}, with no imaginary part.")
        require(raw.dtype.kind not in "US", f"{wanted}, without quotation marks.")
        numbers = raw.astype(float)
    except (TypeError, ValueError):
        raise Hint(f"{wanted}, but yours is of type {type(value).__name__}.") from None
    require(numbers.shape == shape, f"{wanted}, but yours is {_describe(numbers.shape)}.")
    require(
        not np.isnan(numbers).any(),
        "Your answer holds nan or None. Look for 0/0, a function taken outside its domain, "
        "or a part left blank.",
    )
    require(
        infinite or np.isfinite(numbers).all(),
        "Your answer holds an infinite value. Look for a division by zero.",
    )
    return numbers


def number(value: Any, *, infinite: bool = False) -> float:
    """Read an answer as one real number."""
    return float(array(value, (), infinite=infinite))


def close(a: ArrayLike, b: ArrayLike, *, rtol: float = 1e-6, atol: float = 1e-9) -> bool:
    """Say whether two numbers or arrays have one shape and nearly the same entries."""
    return np.shape(a) == np.shape(b) and bool(np.allclose(a, b, rtol=rtol, atol=atol))


def expect(
    got: Any,
    right: ArrayLike,
    hint: str,
    *mistakes: tuple[ArrayLike, str],
    rtol: float = 1e-6,
    atol: float = 1e-9,
) -> None:
    """Fail unless ``got`` is right, with the hint of the first mistake that would explain it."""
    values = [right, *(value for value, _ in mistakes)]
    got = array(got, np.shape(right), infinite=any(np.isinf(value).any() for value in values))
    if close(got, right, rtol=rtol, atol=atol):
        return
    for value, fitting in mistakes:
        require(not close(got, value, rtol=rtol, atol=atol), fitting)
    raise Hint(hint)
