"""One run's widgets over the draft: a box or a choice for a setting, and its tables.

The draft is the scenario as typed. A table's optional columns are shown or hidden in groups, each
of which is an entry of the menu "More columns". A field's `optional` is the label of its entry.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import Located
from pbsched.model.fields import INTERVAL, JOB, LIMITS, OVEN, SETTING, STEPS, TABLES, Field
from pbsched.model.times.calendar import SYMBOLS
from pbsched.ui import edits
from pbsched.ui.pages.planner.inputs.recording import DraftTable, record
from pbsched.ui.widgets import dating, table, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import Control
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import heading

_DETAIL_HELP = "A detail. It is exported, and does not affect the plan."
_HEADINGS = {("ovens", "start"): "Free from", ("ovens", "family"): "Last family"}


class Form:
    """Draws the draft as it is. What is typed is recorded at the start of the next run."""

    def __init__(self, work: Workspace) -> None:
        self.work, self.draft, self.key = work, work.draft, partial(edits.key, work)
        self.is_shop = self.draft.is_shop
        # These two hold entries of "More columns": those that the draft uses, and those to show.
        self.in_use = {*_columns_in_use(self.draft)}
        self.wanted = self.in_use | work.desk.columns

    @property
    def has_recipes(self) -> bool:
        """Whether the recipes have rows, their view was opened, or the jobs show steps."""
        return bool({"recipes", STEPS} & self.wanted) or any(map(any, self.draft.recipes))

    @property
    def is_wide(self) -> bool:
        """Whether the table of jobs has so many columns that it needs more of the page."""
        extra = len(self.wanted - {*TABLES}) + len(self.draft.details) + bool(self.draft.origin)
        return extra > 1

    def setter(self, name: str) -> Callable[[str], None]:
        """Return what records a new text for one of the draft's settings."""
        return lambda typed: record(self.work, **{name: typed})

    def setting_key(self, name: str) -> str:
        """Return the key for the widget of one of the draft's settings."""
        return self.key(name, getattr(self.draft, name), self.setter(name))

    def box(self, name: str, label: str = "", **more: Any) -> None:
        """Draw the text box of one of the draft's settings."""
        more.setdefault("help", SETTING[name].help or None if name in SETTING else None)
        value = getattr(self.draft, name)
        st.text_input(label or heading(name), value, key=self.setting_key(name), **more)

    def choice(
        self,
        label: str,
        options: Mapping[str, str],
        chosen: str | None,
        take: Callable[[Any], object],
        widget: Any = st.selectbox,
        **more: Any,
    ) -> None:
        """Draw a choice among these `options`, each given with its label."""
        place = None if chosen is None else [*options].index(chosen)
        widget(label, [*options], place, options.get, self.key(label, chosen, take), **more)

    def adding_box(self, label: str, add: Callable[[str], object], **more: Any) -> None:
        """Draw a box that empties once its text is added. Text that is refused stays in it."""
        empty = Control("", lambda new: new.strip() and add(new))
        control = self.work.editing.controls.setdefault(label, empty)
        if control.value and not control.problems:  # Under a new key it would lose the focus.
            control.value = st.session_state[control.key] = ""
        st.text_input(label, key=control.key, **more)
        if control.problems:
            text.problems(control.problems)

    def table(self, key: str, picked: Sequence[int] | None = None) -> None:
        """Draw one of the draft's tables, with its bad cells and the `picked` rows marked."""
        edited = self.work.editing.tables.setdefault(key, DraftTable(self.work, key))
        assert isinstance(edited, DraftTable)
        edited.refresh()
        fields, columns = TABLES[key][1], []
        for k, (name, field) in enumerate(fields.items()):
            shown = not field.optional or field.optional in self.wanted
            if (key, name) in (("locked", "oven"), ("recipes", "ovens")):
                shown = bool(self.draft.ovens) or any(row[k] for row in edited.rows)
            if shown:
                columns.append(table.column(k, self._heading(key, name, field), field))
        details = enumerate(self.draft.details_of(key), len(fields))
        columns += [table.Column(k, header, _DETAIL_HELP) for k, header in details]
        table.edit(
            self.work,
            key,
            self.draft.title_of(key),
            columns,
            problems=self.problems(key),
            picked=picked,
            has_recipes=key == "jobs" and bool(self.draft.recipes),
        )

    def problems(self, key: str) -> list[Located]:
        """Return the problems of one table, but for those that an origin would mend."""
        found = dating.apart_from_origin(self.draft.parsed.problems)
        return [each for each in found if isinstance(each, Located) and each.spot.table == key]

    def _heading(self, key: str, name: str, field: Field) -> str:
        """Return a column's heading.

        A shop's has its unit, and calls a weight an importance, so that nobody takes it for
        kilograms.
        """
        title, draft = _HEADINGS.get((key, name)) or heading(name), self.draft
        if name == "weight" and (self.is_shop or JOB["size"].optional in self.wanted):
            return "Importance"
        if name in ("size", "capacity") and draft.unit_of_sizes:
            return f"{title} ({draft.unit_of_sizes})"
        has_unit = field.kind == "length" and draft.origin and name != "every"
        return f"{title} ({SYMBOLS[draft.unit]})" if has_unit else title

    def titled(self, key: str) -> DeltaGenerator:
        """Draw a table's title and the choice of its columns. Return the popover of that choice."""
        helps: dict[str, list[str]] = defaultdict(list)
        for field in (field for field in TABLES[key][1].values() if field.optional):
            helps[field.optional].append(field.help)
        with line():
            st.markdown(f"**{self.draft.title_of(key)}**", width="content")
            with (popover := st.popover("More columns", type="tertiary")):
                for label, words in helps.items():
                    self._tick(label, " ".join(words))
        return popover

    def _tick(self, label: str, about: str) -> None:
        """Show or hide an optional column, while it is empty."""

        def take(ticked: bool) -> None:
            desk = self.work.desk
            desk.columns = desk.columns | {label} if ticked else desk.columns - {label}

        used, shown = label in self.in_use, label in self.wanted
        if used:
            about += " This is in use."
        st.checkbox(label, shown, self.key(label, shown, take), about, disabled=used)


def _columns_in_use(draft: Draft) -> Iterator[str]:
    """Yield each entry of "More columns" that has a filled cell, or that the draft calls for."""
    for key, (_, fields) in TABLES.items():
        for k, field in enumerate(fields.values()):
            if field.optional and any(map(itemgetter(k), getattr(draft, key))):
                yield field.optional
    yield from (OVEN[limit].optional for limit in LIMITS[1:] if getattr(draft, limit))
    if draft.origin:
        yield INTERVAL["kind"].optional
    if len(draft.oven_names) > 1:
        yield INTERVAL["oven"].optional
    if any(map(any, (*draft.setups, *draft.recipes))):
        yield JOB["family"].optional
    if len({row[0] for row in draft.recipes}) < len(draft.recipes):
        # A recipe with several rows makes steps. Their columns are shown at once, or they would
        # appear while the next order is being typed.
        yield STEPS
