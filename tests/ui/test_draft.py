"""Tables as typed."""

from pbsched import Job
from pbsched.ui.workspace.draft import Draft


def test_half_filled_and_pasted_rows():
    def jobs(*rows):
        return Draft(jobs=tuple((*row, *[""] * (8 - len(row))) for row in rows)).parsed

    assert jobs(["A", "1"], [], ["B", "", "3"]).problems == (
        "Jobs, row 3 (B), base time: it is empty.",
    )
    assert jobs(["Job", "Processing time", "Due"], ["A", "1,5"]).instance.jobs == (Job("A", 1.5),)
    assert "another order" in jobs(["Job", "Due", "Processing time"], ["A", "9", "1"]).problems[0]
    assert "may be 1.5 or 1500" in jobs(["A", "1,500"]).problems[0]
