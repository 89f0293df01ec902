"""The description of one setting, from which dialogs, `--set` and validation are all made."""

import math
from dataclasses import dataclass, field
from typing import Any

from tachoscope.errors import TachoscopeError

SettingValue = bool | int | float | str
_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


@dataclass(frozen=True)
class Parameter:
    default: SettingValue
    group: str
    label: str
    meaning: str
    unit: str = ""
    limits: tuple[float, float] = (0, math.inf)
    choices: dict[str, str] | None = None
    """Each allowed value, with its label."""

    def accept(self, key: str, given: object) -> SettingValue:
        """`given`, which may be text, as a valid value."""
        text = str(given).strip().lower()
        if isinstance(self.default, bool):
            if text in _YES + _NO:
                return text in _YES
            wanted = "true or false"
        elif self.choices:
            if text in self.choices:
                return text
            wanted = "one of " + ", ".join(self.choices)
        else:
            whole = isinstance(self.default, int)
            number = _number(text)
            if self.limits[0] <= number <= self.limits[1] and (number.is_integer() or not whole):
                return int(number) if whole else number
            wanted = f"a {'whole ' if whole else ''}number from {self.limits[0]:g} to {self.limits[1]:g}"
        raise TachoscopeError(f"{self.label} ({key}) must be {wanted}, not {str(given)!r}.")

    def show(self, value: SettingValue) -> str:
        if isinstance(value, bool):
            return "on" if value else "off"
        return self.choices[str(value)] if self.choices else f"{value:g} {self.unit}".strip()


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def setting(default: SettingValue, group: str, label: str, meaning: str, **details: Any) -> Any:
    """A dataclass field that carries its `Parameter`."""
    return field(default=default, metadata={"parameter": Parameter(default, group, label, meaning, **details)})
