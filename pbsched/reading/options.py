"""How to read a table where the file itself does not say, and the questions that ask for that."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

from pbsched.errors import InputError, listed, quoted
from pbsched.reading import meaning

Only = Mapping[str, str | Sequence[str]]
SHARING = "max_time"  # The one field that may be given another's column, the base time's.
# The ranks of questions, in the order in which they are asked.
MISREAD, OPEN, UNKNOWN = range(3)


@dataclass(frozen=True)
class Options:
    origin: date | str | None = None
    unit: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    zone: str | None = None
    only: Only = field(default_factory=dict)
    column_unit: Mapping[str, str] = field(default_factory=dict)
    accept: Collection[str] = ()
    year_first: bool = False
    match_case: bool = False
    split: bool = False

    def __post_init__(self) -> None:
        known = list(dict.fromkeys(name for names in meaning.FIELDS.values() for name in names))
        for name in self.columns:
            if name not in known:
                raise InputError(f"columns: {quoted(name)} is not one of {', '.join(known)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal: {quoted(self.decimal)} is neither '.' nor ','.")
        for name in ("only", "column_unit"):
            if not isinstance(given := getattr(self, name), Mapping):
                raise InputError(f"{name}: {quoted(given)} does not map columns to values.")
        if not isinstance(self.accept, Collection):
            raise InputError(f"accept: {quoted(self.accept)} is not a list of headers.")

    @classmethod
    def of(cls, keywords: Mapping[str, Any] | None) -> "Options":
        """Return the options that `read_instance` takes under these keywords."""
        if unknown := (keywords or {}).keys() - vars(cls()).keys():
            raise InputError(f"reading: there is no option {listed(map(quoted, unknown))}.")
        return cls(**{key: each for key, each in (keywords or {}).items() if each is not None})

    def accepts(self, text: str) -> bool:
        given = [self.accept] if isinstance(self.accept, str) else self.accept
        return text.casefold() in {str(each).strip().casefold() for each in given}

    def answered(self, answer: "Answer") -> "Options":
        old, new = getattr(self, answer.option), answer.value
        if answer.option == "accept":
            new = (*old, *(new if isinstance(new, tuple) else [new]))
        elif answer.option == "columns":  # A column holds one field, so the later choice wins.
            taken = {header for name, header in new.items() if name != SHARING}
            new = {k: v for k, v in old.items() if not v or v not in taken} | new
        elif isinstance(old, Mapping):
            new = {**old, **new}
        return replace(self, **{answer.option: new})


class Answer(NamedTuple):
    """The `option` is a field of `Options`. A `value` of None stands for one that must be typed."""

    label: str
    option: str
    value: Any = None

    @property
    def typed(self) -> str:
        """As the command line takes it."""
        if self.option == "day_first" and not self.value:
            return "--month-first"
        option, value = "--" + self.option.replace("_", "-"), self.value
        if value is None or value is True:
            return option
        values = [*value] if isinstance(value, tuple) else [value]
        if isinstance(value, Mapping):
            listing = {key: v if isinstance(v, list) else [v or ""] for key, v in value.items()}
            values = [f"{key}={each}" for key in listing for each in listing[key]]
            values = [",".join(values)] if self.option == "columns" else values
        return " ".join(f"{option} {_for_a_shell(each)}" for each in values)


def _for_a_shell(text: str) -> str:
    if all(sign.isalnum() or sign in "_=,.:-/" for sign in text):
        return text
    printable = "".join(sign if sign.isprintable() else " " for sign in text[:300])
    return "'" + printable.replace("'", "'\\''") + "'"


def accept(header: str | tuple[str, ...], label: str) -> Answer:
    return Answer(label, "accept", header)


def use(label: str, /, **columns: str | None) -> Answer:
    return Answer(label, "columns", columns)


class Question(NamedTuple):
    """What is open about the column with this `header`, and what was done meanwhile."""

    header: str
    text: str
    answers: Sequence[Answer]
    rank: int = OPEN

    def __str__(self) -> str:
        ways = [f"{a.label[0].lower()}{a.label[1:]} ({a.typed})" for a in self.answers]
        ways[-1] = "or " * (len(ways) > 1) + ways[-1]
        return f"{self.text} To answer: {', '.join(ways)}."


class UnansweredError(InputError):
    """The file cannot be read until these `questions` are answered. `others` are plain faults."""

    def __init__(self, *problems: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(*map(str, questions), *problems)
        self.questions, self.others = questions, problems
