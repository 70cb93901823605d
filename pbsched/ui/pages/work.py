"""The open work's name, addresses and earlier versions, and the list of other work."""

from dataclasses import replace

import streamlit as st

from pbsched.samples import PAPER, samples
from pbsched.store import versions, workspaces
from pbsched.store.workspaces import Entry
from pbsched.ui import edits
from pbsched.ui.widgets import notices, sharing, work_list
from pbsched.ui.widgets.layout import stack, tight_line
from pbsched.ui.workspace.pins import Pins
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import WORK_KEY, Workspace


def show(work: Workspace) -> None:
    """Draw this work on the left, and the other work on the right."""
    left, right = st.columns([4, 3], gap="large")
    with left, st.container(gap="small"):
        _name(work)
        if entry := work.saved.entry:
            _versions(work, entry)
            _addresses(work, entry)
    with right, stack():
        st.subheader("Other work", anchor=False)
        work_list.show(work)
        if work.browser.is_owner:
            st.download_button(
                "Download a backup of all work", workspaces.backup, "work.sqlite", on_click="ignore"
            )


def _name(work: Workspace) -> None:
    """Draw the name, and the buttons that copy and delete this work."""

    def rename(name: str) -> None:
        work.record(replace(work.draft, name=name))

    def copy() -> None:
        work.open(work.now.named(f"{work.draft.name or 'No name'} (copy)"))
        work.earlier = None
        st.toast("You are now in the copy.")

    def branch() -> None:
        work.branch()
        work.next_page = "planner"

    st.subheader("This work", anchor=False)
    with tight_line(vertical_alignment="bottom"):
        key = edits.key(work, "work name", work.draft.name, rename)
        st.text_input("Name", work.draft.name, key=key, width=260)
        st.button("Make a copy", on_click=edits.after_edits(work, copy))
        if work.is_live:
            about = "Change a copy, which nobody else sees until you adopt it."
            st.button("Try a what-if", help=about, on_click=edits.after_edits(work, branch))
        if entry := work.saved.entry:
            with st.popover("Delete", key=f"delete {entry.look_key}"):
                use = "**This plan is in use.** " if work.is_live else ""
                st.markdown(
                    f"{use}Its versions, pins and history go too, for everyone and for good."
                )
                st.button(
                    "Delete it for good", on_click=notices.on_store(work, _delete, work, entry)
                )


def _delete(work: Workspace, entry: Entry) -> None:
    """Delete this work, and go on with the paper's example."""
    work.pins = Pins()
    workspaces.delete(entry.id)
    # With nothing left to save, leaving the deleted workspace does not try to write to it.
    work.saved.parts, work.saved.latest, work.saved.unsaved = {}, work.now, None
    work.open(Snapshot.of(samples()[PAPER]), is_sample=True)
    work.earlier = None
    st.toast(f"{notices.title(entry)} is deleted.")


def _versions(work: Workspace, entry: Entry) -> None:
    """Draw the list of earlier versions, and the button that goes back to one."""

    def go_back() -> None:
        work.go_back_to(work.saved.version(chosen), f"Went back to version {chosen}")
        work.next_page = "planner"

    labels = {
        each.number: f"{work_list.when(each.saved)} · {each.what} (version {each.number})"
        for each in versions.listed(entry.id)[1:]
    }
    with tight_line(vertical_alignment="bottom"):
        chosen: int = (
            st.selectbox(
                "Earlier versions",
                labels,
                None,
                format_func=labels.__getitem__,
                placeholder="Choose one" if labels else "There are none yet",
                disabled=not labels,
                width=460,
            )
            or 0
        )
        label = "Open it as a what-if" if work.is_live else "Go back to it"
        st.button(label, disabled=not chosen, on_click=notices.on_store(work, go_back))


def _addresses(work: Workspace, entry: Entry) -> None:
    """Draw the addresses for planners, the office and the floor."""
    st.subheader("Share it", anchor=False)
    sharing.warn_if_local()
    with st.container(gap="xxsmall"):
        st.markdown("**For planners,** who can change or delete anything")
        sharing.address(f"{WORK_KEY}={entry.id}", "edit")
        st.markdown("**For the office,** which can only look")
        sharing.address(f"{WORK_KEY}={entry.look_key}", "look")
        if work.draft.origin:
            st.markdown("**For the floor,** which can only record loads")
            sharing.of_floor(work)
    if work.saved.original:
        st.caption("These are the what-if's addresses, and not the plan in use's.")
