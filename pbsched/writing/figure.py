"""The chart of a schedule, as the public API gives it."""

from plotly.graph_objects import Figure

from pbsched.charts import gantt as chart
from pbsched.charts.style import COLOURS
from pbsched.model.schedule import Schedule, checked_schedule


def gantt(schedule: Schedule) -> Figure:
    """Draw a schedule as the app does, with a lane for each oven and the jobs below.

    Parameters
    ----------
    schedule
        The schedule, as `evaluate` gives it or as a result holds it.

    Returns
    -------
    plotly.graph_objects.Figure
        The Gantt chart, in which long closures shrink. Its traces may change in any release.

    Raises
    ------
    InputError
        If it is given no schedule, as by a result that has no plan.
    """
    figure = chart.gantt(checked_schedule("schedule", schedule), squeeze=True)
    # Its ink is dark, whatever the notebook's theme.
    return figure.update_layout(paper_bgcolor=COLOURS["paper"])
