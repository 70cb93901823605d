"""The chart of a schedule, as the public API gives it."""

from plotly.graph_objects import Figure

from pbsched.charts import gantt as chart
from pbsched.charts.style import PAPER
from pbsched.errors import InputError, quoted
from pbsched.model import Schedule


def gantt(schedule: Schedule) -> Figure:
    """Draw a schedule as the app does, with a lane for each oven and the jobs below.

    Parameters
    ----------
    schedule
        The schedule, as `evaluate` gives it or as a result holds it.

    Returns
    -------
    plotly.graph_objects.Figure
        The Gantt chart. Its time axis is to scale. Its traces may change in any release.

    Raises
    ------
    InputError
        If it is given no schedule, as by a result that has no plan.
    """
    if not isinstance(schedule, Schedule):
        raise InputError(f"schedule: {quoted(schedule)} is not a Schedule, as result.schedule is.")
    figure = chart.gantt(schedule)
    figure.update_layout(paper_bgcolor=PAPER)  # Its ink is dark, whatever the notebook's theme.
    return figure
