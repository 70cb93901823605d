"""Runs a page without a browser."""

import atexit
import json

from streamlit.testing.v1 import AppTest, app_test

from pbsched import evaluate
from pbsched.scenarios import links, scenario
from pbsched.store.workspaces import new_key
from pbsched.ui.workspace.draft import Draft

atexit.register(app_test.TMP_DIR.cleanup)  # Left to itself, it warns as a test process ends.
SOLVING = ["planner", "compare", "own_plan", "late_loads", "sweep", "tradeoff"]


def one_page(name):
    import streamlit as st

    from pbsched.ui import navigation

    navigation.begin()
    st.navigation([navigation.page(name)]).run()


def opened(name, instance=None, view=None, browser=None, **query):
    app = AppTest.from_function(one_page, args=(name,), default_timeout=120)
    app.session_state["browser id"] = browser or new_key()
    if instance:
        query["s"] = links.pack(
            instance.to_data() if isinstance(instance, Draft) else scenario.to_data(instance)
        )
    app.query_params.update(query)
    return viewing(ran(app), view) if view else ran(app)


def asked(app):
    """The parameters of the page's address."""
    return {key: x if isinstance(x, str) else x[0] for key, x in app.query_params.items()}


def reloaded(app, name="planner", **query):
    """Another session in the same browser, at the same address."""
    return opened(name, browser=app.session_state["browser id"], **asked(app) | query)


def ran(app_or_widget):
    app = app_or_widget.run()
    assert not app.exception
    return app


def button(app, label):
    return next(each for each in app.button if each.label == label)


def work(app):
    return app.session_state["workspace"]


def plan(app):
    return work(app).desk.shown.schedule.plan


def viewing(app, view):
    work(app).desk.view = view
    return ran(app)


def tables(app):
    """What the browser is sent of each table, by its name."""
    protos = (each.proto for each in app.get("bidi_component"))
    own = (proto for proto in protos if proto.component_name.startswith("pbsched_table"))
    sent = (json.loads(json.loads(proto.json)) for proto in own)
    return {each["name"]: each for each in sent}


def headings(app, name):
    return [column["heading"] for column in tables(app)[name]["columns"]]


def cells(app, name, *wanted):
    """The rows of a table, with all their cells or those under these headings."""
    places = [headings(app, name).index(each) for each in wanted or headings(app, name)]
    return [[row[k + 1] for k in places] for row in tables(app)[name]["rows"]]


def sent(app, *edits):
    """Send these edits as the browser does, each with the next number unless it has one."""
    editing = work(app).editing
    numbered = [{"number": k} | edit for k, edit in enumerate(edits, editing.taken + 1)]
    app.session_state["outbox"] = {"edits": {"session": editing.session, "edits": numbered}}
    return ran(app)


def edit(app, name, row, /, **typed):
    """An edit that types into a row, from 0, or with no cells deletes it. Text names a new one."""
    row_id = row if isinstance(row, str) else tables(app)[name]["rows"][row][0]
    how = {"action": "set", "fields": [*typed], "cells": [[*typed.values()]]}
    return {"table": name, "ids": [row_id]} | (how if typed else {"action": "delete"})


def edited(app, table, row, /, **typed):
    return sent(app, edit(app, table, row, **typed))


def said(app):
    return " ".join(each.value for each in app.markdown)


def by_hand(app, batches):
    """Make this the user's plan, as a drop on the chart does."""
    work(app).move(evaluate(work(app).now.instance, batches))
    ran(app)
