"""One run's widgets over the draft: a box or a choice for a setting, an editor for a table."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from pbsched.model.fields import INTERVAL, JOB, SETTING, TABLES, Field
from pbsched.ui.widgets import editor
from pbsched.ui.workspace.pages import Editors
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import heading

_DETAIL = Field("text", str, help="A detail. It is exported, and does not affect the plan.")
_DATE_WIDTH = 132
_HEADINGS = {("ovens", "start"): "Free from", ("ovens", "family"): "Last family"}
OPTIONAL_TABLES = {"ovens": "A table of ovens", "setups": "Set-ups between families"}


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
            editors = work.editors = Editors(work.draft, work.version, faulty)
        self.base, self.curve_faulty = editors.base, editors.curve_faulty
        self.typed: dict[str, Any] = {}
        self.outdated = False  # The widgets must start afresh from what is recorded.
        self.in_use = {
            field.optional
            for key, (_, table) in TABLES.items()
            for k, field in enumerate(table.values())
            if field.optional and any(row[k] for row in getattr(self.base, key))
        }
        self.in_use |= {
            label
            for key, label in OPTIONAL_TABLES.items()
            if any(map(any, getattr(self.base, key)))
        }
        if self.base.origin:
            self.in_use.add(INTERVAL["kind"].optional)
        if len(self.base.oven_names) > 1:
            self.in_use.add(INTERVAL["oven"].optional)
        if OPTIONAL_TABLES["setups"] in self.in_use | work.desk.columns:
            self.in_use.add(JOB["family"].optional)
        self.wanted = self.in_use | work.desk.columns

    @property
    def is_wide(self) -> bool:
        return len(self.wanted) + len(self.base.details) + bool(self.base.origin) > 1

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

    def table(self, key: str, most_rows: int) -> None:
        rows, columns = getattr(self.base, key), []
        for k, (name, field) in enumerate(TABLES[key][1].items()):
            # The jobs' many columns are fitted to their dates. Others get room for a time too.
            fitted = key == "jobs" and any(len(row[k]) > 9 for row in rows)
            roomy = field.is_moment and self.base.origin and not fitted
            shown = not field.optional or field.optional in self.wanted
            title = _HEADINGS.get((key, name)) or heading(name)
            columns.append(editor.Column(title, field, shown, width=_DATE_WIDTH if roomy else None))
        columns += [editor.Column(header, _DETAIL) for header in self.base.details_of(key)]
        self.typed[key] = editor.edit(self.key(key), rows, columns, most_rows=most_rows)

    def more_columns(self, key: str) -> None:
        """A tick box for each optional column of this table."""
        helps: dict[str, list[str]] = defaultdict(list)
        for field in TABLES[key][1].values():
            if field.optional:
                helps[field.optional].append(field.help)
        for label, words in helps.items():
            self.tick(label, key, " ".join(words))

    def tick(self, label: str, key: str, about: str = "") -> None:
        """Shows or hides an optional column or table, while it is empty."""
        used, shown = label in self.in_use, label in self.wanted
        ticked = st.checkbox(
            label,
            shown,
            key=self.key(f"{label} of {key}"),
            disabled=used,
            help=f"{about} This is in use." if used else about or None,
        )
        if ticked != shown:
            self.work.desk.columns ^= {label}
            self.outdated = True

    def add_row(self, key: str, cells: Iterable[str]) -> None:
        """Add a row with these first cells, in the place of any blank rows."""
        row = tuple(cells)
        row += ("",) * (len(TABLES[key][1]) - len(row))
        self.put(**{key: (*filter(any, self.value(key)), row)})
