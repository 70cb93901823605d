"""What a user says of how to read a table, and the questions that ask for it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

from pbsched.errors import InputError, listed, quoted
from pbsched.reading.columns import COLUMNS
from pbsched.reading.statuses import STATUSES

Only = Mapping[str, str | Sequence[str]]
CHOICES = {
    "decimal": (".", ","),
    "blank_names": ("new", "above"),
    "repeats": ("apart", "once", "steps"),
}


@dataclass(frozen=True)
class Options:
    """The keywords of `read_instance` that say how to read its tables.

    A key of `columns` may name the kind of table too, as in "forbidden.start".
    """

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
    accept_all: bool = False
    header_row: int | None = None
    blank_names: str | None = None
    repeats: str | None = None
    daily: bool = False
    empty: Collection[str] = ()
    status: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("columns", "only", "column_unit", "status"):
            if not isinstance(given := getattr(self, name) or {}, Mapping):
                raise InputError(f"{name}: {quoted(given)} is not a mapping.")
            object.__setattr__(self, name, given)
        for name in ("accept", "empty"):
            if not isinstance(given := getattr(self, name) or (), Collection):
                raise InputError(f"{name}: {quoted(given)} is not a list of texts.")
            object.__setattr__(self, name, (given,) if isinstance(given, str) else (*given,))
        known = dict.fromkeys(name for fields in COLUMNS.values() for name in fields)
        for key in self.columns:
            kind, _, name = str(key).rpartition(".")
            if name not in (COLUMNS.get(kind, ()) if kind else known):
                raise InputError(f"columns: {quoted(key)} is not one of {', '.join(known)}.")
        for name, choices in CHOICES.items():
            _check_choice(name, getattr(self, name), choices)
        for word, status in self.status.items():
            _check_choice(f"status, {quoted(word)}", status or None, STATUSES)

    @classmethod
    def of(cls, keywords: Mapping[str, Any] | None) -> "Options":
        """Return the options that `read_instance` takes under these keywords."""
        if unknown := (keywords or {}).keys() - vars(cls()).keys():
            raise InputError(f"reading: there is no option {listed(map(quoted, unknown))}.")
        return cls(**{key: each for key, each in (keywords or {}).items() if each is not None})

    @property
    def date_order(self) -> str:
        """Whether the user says that the "day", "month" or "year" is first, or else no text."""
        return (
            "year" if self.year_first else {True: "day", False: "month", None: ""}[self.day_first]
        )

    def accepts(self, text: str) -> bool:
        """Return whether the user has accepted this header, or other text, in any case."""
        return text.casefold() in {str(each).strip().casefold() for each in self.accept}

    def unanswered(self, questions: Iterable["Question"]) -> list["Question"]:
        """Return the questions that neither `accept` nor `accept_all` answers.

        A question that `blocks` is settled here only if one of its own answers is to accept a text,
        and the user has accepted that very text.
        """
        return [
            each
            for each in questions
            if not any(a.option == "accept" and self.accepts(a.value) for a in each.answers)
            and (each.blocks or not (self.accept_all or self.accepts(each.header)))
        ]

    def answered(self, answer: "Answer") -> "Options":
        """Return these options with one more answer, which overrides the earlier ones."""
        old, new = getattr(self, answer.option), answer.value
        # A column holds one field, except that the base time may be the longest time too.
        if answer.option == "columns" and "max_time" not in new:
            taken = {(key.rpartition(".")[0], header) for key, header in new.items() if header}
            old = {
                k: header
                for k, header in old.items()
                if (k.rpartition(".")[0], header) not in taken
            }
        if isinstance(old, tuple):
            new = (*old, new)
        elif isinstance(old, Mapping):
            new = {**old, **new}
        return replace(self, **{answer.option: new})


def _check_choice(name: str, given: str | None, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        words = listed(map(quoted, choices)).replace(" and ", " or ")
        raise InputError(f"{name}: {quoted(given)} is not {words}.")


class Answer(NamedTuple):
    """One way to answer a question: giving an `option` this `value`. People see the `label`.

    The option is mostly a field of `Options`, but may be another keyword, such as "capacity". A
    value of None stands for one that the user must type.
    """

    label: str
    option: str
    value: Any = None

    @property
    def typed(self) -> str:
        """The answer as the command line takes it."""
        if self.option == "day_first" and not self.value:
            return "--month-first"
        if self.option == "lists_finished" and not self.value:
            return "--lists-open-only"
        option, value = "--" + self.option.replace("_", "-"), self.value
        if value is None or value is True:
            return option
        values = [value]
        if isinstance(value, Mapping):
            values = [
                f"{key}={each}"
                for key, given in value.items()
                for each in (given if isinstance(given, list) else [given or ""])
            ]
        return " ".join(f"{option} {_for_a_shell(each)}" for each in values)


def _for_a_shell(text: str) -> str:
    """Return the text as one word of a command line, in quotes if it needs them."""
    if all(sign.isalnum() or sign in "_=,.:-/" for sign in text):
        return text
    printable = "".join(sign if sign.isprintable() else " " for sign in text[:300])
    return "'" + printable.replace("'", "'\\''") + "'"


def accept(header: str, label: str = "That is right") -> Answer:
    """Return the answer that takes the proposal for this column as it stands."""
    return Answer(label, "accept", header)


def in_unit(header: str, *units: str) -> list[Answer]:
    """Return an answer for each unit that this column may have."""
    return [
        Answer("As dates" if unit == "date" else f"In {unit}", "column_unit", {header: unit})
        for unit in units
    ]


class Question(NamedTuple):
    """A doubt about the column with this `header`, in a table of this `kind`.

    If it `blocks`, there is no proposal to accept, and only one of the answers settles it.
    """

    header: str
    text: str
    answers: Sequence[Answer]
    blocks: bool = False
    kind: str = "jobs"
    # What the app says where the column and its field are in view. With None it says the whole
    # `text`, and with "" nothing.
    brief: str | None = None

    def __str__(self) -> str:
        ways = [f"{a.label[0].lower()}{a.label[1:]} ({a.typed})" for a in self.answers]
        return f"{self.text} To answer: {', '.join(ways)}."


class UnansweredError(InputError):
    """The error for `questions` that are open. Any `other_problems` follow them."""

    def __init__(self, *other_problems: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(*map(str, questions), *other_problems)
        self.questions, self.other_problems = questions, other_problems
