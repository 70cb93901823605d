"""Monday's export gets a plan, and Tuesday's is dropped on it."""

import csv
import io

HEAD = "Order,Hours,kg,Due date,Arrival date,Status\n"
DROP = """([text]) => {
    const carried = new DataTransfer();
    carried.items.add(new File([text], "tuesday.csv"));
    return carried;
}"""


def row(k, status="Released", hours=6):
    return f"W{k},{hours},600,2037-03-{3 + k // 4:02},2037-03-02,{status}\n"


def schedule(app):
    app.press("Export")
    text = app.download("Schedule (CSV)").decode("utf-8-sig")
    app.page.keyboard.press("Escape")
    return {each["job"]: each for each in csv.DictReader(io.StringIO(text))}


def test_monday_and_tuesday(app, tmp_path):
    (monday := tmp_path / "monday.csv").write_text(HEAD + "".join(map(row, range(1, 15))))
    app.open().press("Open")
    app.upload(monday)
    app.type("Capacity", "1200")
    app.type("Allowance: extra time for each load", "")
    app.press("Use this")
    app.edit("jobs", 1, 4, "50")
    before = schedule(app)

    # At 27 h, four batches of 6 h are done and the fifth is in the oven. W1 has yet to run.
    batch = {name: int(each["batch"]) for name, each in before.items()}
    rows = [
        row(k, "In furnace", 7) if batch[f"W{k}"] == 5 else row(k)
        for k in range(1, 15)
        if batch[f"W{k}"] >= 5 or k == 1
    ]
    carried = app.page.evaluate_handle(DROP, [HEAD + "".join(rows) + row(15)])
    app.page.dispatch_event(".st-key-gantt", "drop", {"dataTransfer": carried})
    app.sees("Now is")
    app.type("Now is", "2037-03-03 03:00")
    app.sees("1 new: W15")
    app.press("Use this plan")

    after = schedule(app)
    assert after.keys() == {each.partition(",")[0] for each in rows} | {"W15"}
    assert after["W1"]["weight"] == "50"
    for name in after.keys() - {"W1", "W15"}:
        assert after[name]["batch"] == before[name]["batch"]
        if batch[name] == 5:
            assert [after[name][k] for k in ("start", "completion", "is_record")] == [
                "24",
                "30",
                "true",
            ]
    app.sees("Now")
    app.press("Undo")
    assert schedule(app) == before
