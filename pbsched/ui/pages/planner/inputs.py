"""The planner's controls and tables."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pbsched.model import NAMED
from pbsched.model.calendar import SECONDS
from pbsched.model.fields import COLUMNS, SETTING, TABLES
from pbsched.ui.widgets import editor
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Editors
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import heading

_HELP = {name: field.help for name, field in SETTING.items()} | {
    "origin": "When the plan begins, such as 2027-01-04 06:00. This is time 0, from which "
    "deterioration and the makespan count. With it, you can type dates.",
    "unit": "What the plain numbers in the tables count. Changing it converts nothing.",
    "cost_curve": "Straight between points, flat before the first, and on its last slope after.",
}
_EXTRA = dict.fromkeys(field.optional for field in COLUMNS.values() if field.optional)
_FIRST_CURVE = (("0", "0"), ("0", "50"), ("4", "90"))


class Inputs:
    """One run's widgets. They start from `base`, which is fixed for a version of the workspace."""

    def __init__(self, work: Workspace) -> None:
        self.work, editors = work, work.editors
        if (
            not editors
            or editors.version != work.version
            or self._key("jobs") not in st.session_state
        ):
            # Widgets that were not drawn in the last run have lost their edits.
            work.version += 1
            faulty = any("Cost curve" in problem for problem in work.draft.parsed.problems)
            editors = work.editors = Editors(work.draft, work.version, faulty)
        self.base, self.curve_faulty = editors.base, editors.curve_faulty
        self.typed: dict[str, Any] = {}
        self.in_use = {
            field.optional
            for key, (_, table) in TABLES.items()
            for k, field in enumerate(table.values())
            if field.optional and any(row[k] for row in getattr(self.base, key))
        }
        self.wanted: set[str] = self.in_use | work.desk.columns

    @property
    def is_wide(self) -> bool:
        return len(self.wanted) > 1

    def _key(self, name: str) -> str:
        return f"{name}-{self.work.version}"

    def _field(self, name: str, **more: Any) -> None:
        value, help_text = getattr(self.base, name), _HELP.get(name)
        self.typed[name] = st.text_input(
            name.title(), value, key=self._key(name), help=help_text, **more
        )

    def _choice(self, name: str, label: str, options: list[str], **more: Any) -> None:
        first = options.index(getattr(self.base, name))
        self.typed[name] = st.selectbox(label, options, first, key=self._key(name), **more)

    def _table(self, key: str, most_rows: int) -> None:
        rows, table = getattr(self.base, key), TABLES[key][1]
        columns = [
            editor.Column(
                heading(name),
                f,
                f.optional in {"", *self.wanted},
                width=132 if f.is_moment and self.base.origin else None,
            )
            for name, f in table.items()
        ]
        columns += [editor.Column(h, SETTING["name"]) for h in self.base.details_of(key)]
        self.typed[key] = editor.edit(self._key(key), rows, columns, most_rows=most_rows)

    def show(self) -> None:
        """Draw the inputs, and record what was typed in them."""
        base, work = self.base, self.work
        with st.container(horizontal=True, wrap=False, gap="xsmall", key="settings"):
            self._choice("objective", "Minimise", [*NAMED], format_func=lambda n: NAMED[n].label)
            self._field("rate", width=70)
            self._field("start", width=144 if base.origin else 70)
        st.caption(
            f"{NAMED[self.typed['objective']].help} "
            "A batch takes longer by the rate times the time at which it starts."
        )
        with st.container():
            if _uses_curve(base) or self.curve_faulty:
                st.markdown("**Cost curve**", help=_HELP["cost_curve"])
                self._table("cost_curve", 4)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Jobs**", width="content")
            wanted = self._columns()
        self._table("jobs", 5)
        st.markdown("**Forbidden intervals**")
        self._table("forbidden", 3)
        self._more_settings()

        draft = replace(base, **self.typed)
        if _uses_curve(draft) and not _uses_curve(base) and not draft.cost_curve:
            draft = replace(draft, cost_curve=_FIRST_CURVE)
        work.record(draft)
        before = self.wanted, _uses_curve(base), not base.origin
        if (wanted, _uses_curve(draft), not draft.origin) != before:
            # The tables need other columns, so they start afresh from what was just recorded.
            work.desk.columns = wanted - self.in_use
            work.version += 1
            st.rerun()

    def _columns(self) -> set[str]:
        with st.popover("More columns", type="tertiary", icon=":material/view_column:"):
            return {
                label
                for label in _EXTRA
                if st.checkbox(
                    label,
                    label in self.wanted,
                    key=self._key(label),
                    disabled=label in self.in_use,
                    help="This column is in use." if label in self.in_use else None,
                )
            }

    def _more_settings(self) -> None:
        with st.expander("More settings: capacity, calendar, name"):
            self._field("capacity", placeholder="No limit")
            with st.container(horizontal=True, wrap=False):
                self._field("origin", placeholder="No dates")
                self._choice("unit", "Unit", [*SECONDS], width=120, help=_HELP["unit"])
            self._field("name")
            key = self._key("description")
            self.typed["description"] = st.text_area("Description", self.base.description, key=key)


def _uses_curve(draft: Draft) -> bool:
    return NAMED[draft.objective].measure == "curve"
