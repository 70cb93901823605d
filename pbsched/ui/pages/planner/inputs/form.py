"""One run's widgets over the draft: a box or a choice for a setting, an editor for a table."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.model.fields import INTERVAL, JOB, SETTING, SPACE, STEPS, TABLES, Field
from pbsched.model.times.calendar import SYMBOLS
from pbsched.ui.widgets import editor
from pbsched.ui.widgets.editor.marks import Marked
from pbsched.ui.workspace.pages import Editors
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import heading

_DETAIL = Field("text", str, help="A detail. It is exported, and does not affect the plan.")
_DATE_WIDTH = 132
_MOST_PASTED = 50  # Streamlit applies a table's edits on every run, at about 1 ms for a new row.
_HEADINGS = {("ovens", "start"): "Free from", ("ovens", "family"): "Last family"}


class Form:
    """The widgets start from `base`, which is fixed for a version of the workspace.

    What they return goes into `typed`, by the draft's names.
    """

    def __init__(self, work: Workspace) -> None:
        self.work, editors = work, work.editors
        if (
            not editors
            or editors.version != work.version
            or self.key("jobs") not in st.session_state
        ):
            # Widgets that were not drawn in the last run have lost their edits.
            work.version += 1
            faulty = any("Cost curve" in problem for problem in work.draft.parsed.problems)
            editors = work.editors = Editors(work.draft, work.version, faulty, work.desk.picked)
        self.editors, self.base = editors, editors.base
        self.drawn: dict[str, Marked] = {}  # The tables.
        self.typed: dict[str, Any] = {}
        self.outdated = False  # The widgets must start afresh from what is recorded.
        self.in_use = {
            field.optional
            for key, (_, table) in TABLES.items()
            for k, field in enumerate(table.values())
            if field.optional and any(map(itemgetter(k), getattr(self.base, key)))
        }
        if self.base.space_capacity:
            self.in_use.add(SPACE)
        if self.base.origin:
            self.in_use.add(INTERVAL["kind"].optional)
        if len(self.base.oven_names) > 1:
            self.in_use.add(INTERVAL["oven"].optional)
        if any(map(any, (*self.base.setups, *self.base.recipes))):
            self.in_use.add(JOB["family"].optional)
        self.wanted = self.in_use | work.desk.columns

    @property
    def is_shop(self) -> bool:
        """The same as `Instance.is_shop`, of tables that may have mistakes."""
        return bool(self.base.origin or self.base.oven_names)

    def wants(self, key: str) -> bool:
        """Return whether to draw a table that is left out until it has rows or was looked for."""
        asked = key in self.work.desk.columns or (key == "recipes" and STEPS in self.wanted)
        return asked or any(map(any, getattr(self.base, key)))

    @property
    def is_wide(self) -> bool:
        return len(self.wanted - {*TABLES}) + len(self.base.details) + bool(self.base.origin) > 1

    def key(self, name: str) -> str:
        return f"{name}-{self.work.version}"

    def value(self, name: str) -> Any:
        return self.typed.get(name, getattr(self.base, name))

    def put(self, **values: object) -> None:
        """Change what widgets hold, after they were drawn."""
        self.typed |= values
        self.outdated = True

    def box(self, name: str, label: str = "", **more: Any) -> None:
        more.setdefault("help", SETTING[name].help or None if name in SETTING else None)
        value = getattr(self.base, name)
        self.typed[name] = st.text_input(label or heading(name), value, key=self.key(name), **more)

    def choice(
        self, name: str, label: str, options: Mapping[str, str], *, radio: bool = False, **more: Any
    ) -> None:
        first = [*options].index(getattr(self.base, name))
        widget: Any = st.radio if radio else st.selectbox
        self.typed[name] = widget(
            label, [*options], first, format_func=options.get, key=self.key(name), **more
        )

    def table(self, key: str, only: Sequence[int] | None = None, view: object = None) -> None:
        """An editor of all rows, or `only` these. A new `view` starts from its top."""
        rows, columns = getattr(self.base, key), []
        for k, (name, field) in enumerate(TABLES[key][1].items()):
            # The jobs' many columns are fitted to their dates. Others get room for a time too.
            fitted = key == "jobs" and field.is_moment and any(len(row[k]) > 9 for row in rows)
            roomy = field.is_moment and self.base.origin and not fitted
            shown = not field.optional or field.optional in self.wanted
            if (key, name) in (("locked", "oven"), ("recipes", "ovens")):
                shown = bool(self.base.ovens) or any(row[k] for row in rows)
            title = self._heading(key, name, field)
            columns.append(editor.Column(title, field, shown, width=_DATE_WIDTH if roomy else None))
        columns += [editor.Column(header, _DETAIL) for header in self.base.details_of(key)]
        edited = editor.edit(self.key(key), rows, columns, only)
        headings = {name: each.heading for name, each in zip(TABLES[key][1], columns, strict=False)}
        self.typed[key] = edited.rows
        self.drawn[key] = Marked(
            self.key(key), edited, headings, st.empty(), (self.work.view, view)
        )
        self.outdated |= len({*edited.rows} - {*getattr(self.work.draft, key)}) > _MOST_PASTED

    def _heading(self, key: str, name: str, field: Field) -> str:
        """A shop's columns say their units, and its weights cannot be taken for kilograms."""
        title, base = _HEADINGS.get((key, name)) or heading(name), self.base
        if name == "weight" and (self.is_shop or JOB["size"].optional in self.wanted):
            return "Importance"
        if name in ("size", "capacity") and base.size_unit:
            return f"{title} ({base.size_unit})"
        has_unit = field.kind == "length" and base.origin and name != "every"
        return f"{title} ({SYMBOLS[base.unit]})" if has_unit else title

    def titled(self, title: str, key: str) -> DeltaGenerator:
        """Draw a table's title and the choice of its columns. Return the popover of that choice."""
        helps: dict[str, list[str]] = defaultdict(list)
        for field in (field for field in TABLES[key][1].values() if field.optional):
            helps[field.optional].append(field.help)
        st.markdown(f"**{title}**", width="content")
        with (popover := st.popover("More columns", type="tertiary")):
            for label, words in helps.items():
                self._tick(label, key, " ".join(words))
        return popover

    def _tick(self, label: str, key: str, about: str) -> None:
        """Show or hide an optional column, while it is empty."""
        used, shown = label in self.in_use, label in self.wanted
        about += " This is in use." * used
        if st.checkbox(label, shown, self.key(f"{label} of {key}"), about, disabled=used) != shown:
            self.work.desk.columns ^= {label}
            self.outdated = True

    def add_row(self, key: str, cells: Iterable[str]) -> None:
        """Add a row with these first cells, in the place of any blank rows."""
        row = tuple(cells)
        row += ("",) * (len(TABLES[key][1]) - len(row))
        self.put(**{key: (*filter(any, self.value(key)), row)})
