"""The controls that say what varies, and over which values."""

from dataclasses import dataclass
from fractions import Fraction

import streamlit as st

from pbsched.analysis import sweeps
from pbsched.analysis.sweeps import ranges
from pbsched.analysis.sweeps.variable import Variable, variable_of
from pbsched.cells.parsing import moment_text
from pbsched.cells.settings import sweep_range
from pbsched.errors import InputError
from pbsched.model import Instance
from pbsched.model.fields import MAX_OVENS
from pbsched.model.numbers import spelled
from pbsched.model.times.intervals import Span
from pbsched.ui.pages.sweep import advice

_INSIDE = "Keep it inside opening hours"
_INSIDE_HELP = (
    "Try only starts at which it begins and ends while the shop is open. "
    "If it repeats, this goes for its first time."
)


@dataclass(frozen=True)
class Question:
    """A sweep as the user asked for it.

    The `values` to try first are in order. They lie in the `spans`, as any further ones must. With
    `out_of_hours`, the scenario's own value lies outside opening hours.
    """

    variable: Variable
    values: tuple[Fraction, ...]
    spans: tuple[Span, ...]
    out_of_hours: bool


def ask(instance: Instance, makespan: Fraction | None, view: int) -> Question:
    """Draw the controls, and return the sweep that they ask for."""
    choices = ranges.inputs(instance)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vary = st.selectbox(
            "What if this changed?",
            choices,
            format_func=lambda choice: advice.title(variable_of(instance, choice)),
            key=f"vary {view} {len(choices)}",
            persist_state="session",
            width=340,
        )
        if vary == "ovens" and len(names := [oven.name for oven in instance.ovens]) > 1:
            key = f"copied {view} {names}"
            like = st.selectbox(
                "Add copies of", names, len(names) - 1, key=key, persist_state="session", width=180
            )
            vary = f"ovens:{like}"
        variable, tag = variable_of(instance, vary), f"{vary} {view} {instance.start}"
        kind, interval, k = variable.kind, variable.interval, variable.position
        *ends, count = ranges.suggested(variable, makespan)
        first, last = (
            st.text_input(
                label,
                moment_text(end, instance.calendar) if kind == "start" else spelled(end),
                key=f"{label} {tag}",
                persist_state="session",
                width=160,
            )
            for label, end in zip(("From", "To"), ends, strict=True)
        )
        if kind != "ovens":
            count = st.number_input(
                "Points", 2, 500, count, key=f"steps {tag}", persist_state="session", width=130
            )
        inside = False
        if kind == "start" and interval and ranges.has_hours(instance, k):
            inside = st.checkbox(
                _INSIDE,
                ranges.is_movable(instance, interval),
                key=f"inside {tag}",
                help=_INSIDE_HELP,
                wrap=True,
                persist_state="session",
            )
    low, high = sorted(ends_typed := sweep_range(instance, vary, first, last, yearless=True))
    yours, spans, out_of_hours = variable.present, [(low, high)], False
    if inside and yours is not None:
        spans = _inside_hours(instance, k, low, high)
        values = ranges.within_spans(variable, spans, count)
        out_of_hours = not ranges.open_starts(instance, k, yours, yours)
    elif kind == "ovens":
        values = _counts(*ends_typed)
    else:
        values = ranges.spread(variable, low, high, count)
    for end in values[0], values[-1]:  # A range that makes no sense is refused before any solve.
        # `at` raises for a value that gives no valid scenario. Too few ovens or too small a
        # capacity is only a point with no plan.
        if kind != "ovens" and not (kind == "capacity" and end > 0):
            variable.at(end)
    if yours is not None and low <= yours <= high and not out_of_hours:
        values.append(yours)
    return Question(variable, tuple(sorted({*values})), tuple(spans), out_of_hours)


def _counts(low: Fraction, high: Fraction) -> list[Fraction]:
    """Return each number of ovens from `low` to `high`."""
    for name, end in (("From", low), ("To", high)):
        if end.denominator > 1 or not 1 <= end <= MAX_OVENS:
            raise InputError(f"{name}: {spelled(end)} is not a whole number from 1 to {MAX_OVENS}.")
    return sweeps.evenly(low, high, int(abs(high - low)) + 1)


def _inside_hours(instance: Instance, k: int, low: Fraction, high: Fraction) -> list[Span]:
    """Return the spans of starts inside opening hours, or raise if there are none."""
    if spans := ranges.open_starts(instance, k, low, high):
        return spans
    calendar, interval = instance.calendar, instance.forbidden[k]
    raise InputError(
        f"No start from {calendar.moment(low)} to {calendar.moment(high)} leaves "
        f"{calendar.length(interval.end - interval.start)} before the shop closes. "
        f"Widen the range, or untick “{_INSIDE}”."
    )
