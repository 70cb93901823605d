"""Runs a page without a browser."""

from streamlit.testing.v1 import AppTest

from pbsched import evaluate
from pbsched.scenarios import links, scenario
from pbsched.ui.workspace.draft import Draft


def one_page(name):
    import streamlit as st

    from pbsched.ui import navigation

    st.navigation([navigation.page(name)]).run()


def opened(name, instance=None, **query):
    app = AppTest.from_function(one_page, args=(name,), default_timeout=120)
    if instance:
        query["s"] = links.pack(
            instance.to_data() if isinstance(instance, Draft) else scenario.to_data(instance)
        )
    app.query_params.update(query)
    return ran(app)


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


def said(app):
    return " ".join(each.value for each in app.markdown)


def by_hand(app, batches):
    """Make this the user's plan, as a drop on the chart does."""
    work(app).move(evaluate(work(app).now.instance, batches))
    ran(app)
