"""Reads numbers as people write them, and refuses those that could mean two things."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.checks import Floats
from ._source import Place, Source, shown

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_POINT = re.compile(rf"[+-]?(?:\d+\.?\d*|\.\d+){_EXPONENT}")
_COMMA = re.compile(rf"[+-]?\d*,\d+{_EXPONENT}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_TRUTH = {"true": 1.0, "false": 0.0}
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "."}


def is_missing(value: Any) -> bool:
    """Whether a value is blank, or one of the usual marks for "no number"."""
    return value is None or (isinstance(value, str) and value.strip().lower() in _MISSING)


def _parse(value: Any) -> tuple[float, str]:
    """The number, or NaN, and the decimal mark that it was read with, if it has one."""
    if not isinstance(value, str):
        fits = isinstance(value, int | float) and abs(value) < math.inf
        return float(str(value + 0)) if fits else math.nan, ""
    text = value.strip().replace("−", "-")
    if _POINT.fullmatch(text):
        return float(text), "." if "." in text else ""
    if _COMMA.fullmatch(text):
        return float(text.replace(",", ".")), ","
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", ".")), grouped[2] or ""
    return _TRUTH.get(text.lower(), math.nan), ""


def number(value: Any) -> float:
    """The likeliest reading of one value, or NaN. Use it to judge a layout, not to read data."""
    return _parse(value)[0]


def is_number(value: Any) -> bool:
    return not math.isnan(number(value))


def numbers(
    values: Sequence[Any],
    places: Sequence[Place],
    what: str,
    source: Source,
    *,
    semicolons: bool = False,
) -> Floats:
    """Read a column of finite numbers. `semicolons` says that commas are likely to be decimal."""
    if not semicolons:
        try:
            if "_" not in "".join(values):  # Python reads 1_0 as ten
                plain = np.array(list(map(float, values)))
                if np.isfinite(plain).all():
                    return plain
        except (TypeError, ValueError):
            pass
    found = np.empty(len(values))
    certain: set[str] = set()
    doubtful: dict[str, int] = {}
    for i, value in enumerate(values):
        found[i], mark = _parse(value)
        if not math.isfinite(found[i]):
            raise source.error(
                places[i], f"{what} is {shown(value)}. Replace it with a finite number, like 0.5."
            )
        if mark and _EITHER.fullmatch(value.strip().replace("−", "-")):
            doubtful.setdefault(mark, i)
        elif mark:
            certain.add(mark)
    for mark, i in doubtful.items():
        if certain == {mark}:
            continue
        text = values[i].strip()
        decimal, whole = text.replace(",", "."), text.replace(mark, "")
        if certain or len(doubtful) > 1 or (mark == "," and not semicolons):
            raise source.error(
                places[i],
                f"{what} is {text!r}, which could mean {decimal} or {whole}. Write every number "
                "with a decimal point and no thousands separator.",
            )
        if mark == "." and semicolons:
            source.warn(
                places[i],
                f"{text!r} was read as a decimal fraction. If it means {whole}, save the file "
                "with no thousands separators.",
            )
    return found
