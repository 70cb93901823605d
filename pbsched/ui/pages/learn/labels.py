"""The lesson on labels, which plots those of one stage with the dominated ones greyed out.

A label stands for one plan of the first few jobs, and is known by its end and its cost. A stage has
the labels for one number of jobs. A label is dominated if another is no later and no dearer.
"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.charts.points import labels_chart
from pbsched.errors import InputError
from pbsched.generate import random_instance
from pbsched.lessons import TEXTS
from pbsched.lessons.trace import labels_at
from pbsched.ui.pages.learn import controls
from pbsched.ui.widgets import chart
from pbsched.ui.workspace.state import Workspace


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    words = TEXTS[lesson]
    example = random_instance(20, 1, seed=3, objective="total_weighted_completion")
    with toolbar:
        instance, source = controls.instance_for(lesson, example, "20 random jobs", is_sum=True)
    try:
        stages = labels_at(instance, instance.objective)
    except InputError as error:
        controls.offer_smaller(lesson, error)
        return
    left, right = st.columns([5, 8], gap="large")
    with left:
        st.subheader(words["title"], anchor=False)
        st.markdown(words["text"])
        two_thirds = (2 * len(stages) - 1) // 3
        count = controls.setting(words["control"], list(stages), two_thirds, f"stage {source}")
    kept, beaten = stages[count]
    with right:
        st.markdown(
            words["reading"].format(
                plans=f"{2 ** (count - 1):,}", tried=len(kept) + len(beaten), kept=len(kept)
            )
        )
        chart.show(labels_chart(kept, beaten), "labels", view=(source, count))
