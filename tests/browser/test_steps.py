"""From an export with operations 10 and 20 to load lists in which every temper follows in time."""

import csv
import io
from datetime import datetime, timedelta

from playwright.sync_api import expect

HEAD = "Order,Operation,Recipe,Furnace,Hours,kg,Due date\n"
ORDERS = {"W1": 900, "W2": 1900, "W3": 300, "W4": 700, "W5": 450}


def rows(order, kg):
    due = f"2037-03-0{2 + len(order) * kg % 3}"
    return f"{order},10,Harden,Big,4,{kg},{due}\n{order},20,Temper,Small,7,{kg},{due}\n"


def test_from_operations_to_load_lists(app, tmp_path):
    (path := tmp_path / "orders.csv").write_text(HEAD + "".join(map(rows, ORDERS, ORDERS.values())))
    app.open().press("Open")
    app.upload(path)
    app.type("Capacity", "1000")
    app.press("Split into lots")
    app.confirm()
    app.press("Use this")
    app.sees("5 orders")

    app.view("Recipes")
    app.paste("recipes", 1, 1, "Temper\t\t\t1 h")
    app.press("Apply the recipes to 6 jobs")
    app.press("Export")
    listed = app.download("Load list (CSV)").decode("utf-8-sig")
    app.page.keyboard.press("Escape")
    loads = {row["job"]: row for row in csv.DictReader(io.StringIO(listed))}
    assert len(loads) == 12
    for name in (name for name in loads if name.endswith("/10")):
        first, second = loads[name], loads[name.replace("/10", "/20")]
        out, into = map(datetime.fromisoformat, (first["unload_at"], second["load_at"]))
        assert timedelta() <= into - out <= timedelta(hours=1)
        assert datetime.fromisoformat(first["next_by"]) == out + timedelta(hours=1)
        assert first["goes_next"] == f"Small, batch {second['batch']}"

    # A click on an order's row picks the step there, and frames the order's batches in the lanes.
    app.click(app.job_spot("W3/20"))
    app.sees("W3/20 ends at")
    shapes = app.chart().evaluate("chart => chart.layout.shapes.map(shape => shape.name)")
    assert shapes.count("picked") == 3


def test_an_export_with_recipes_but_no_times(app, tmp_path):
    (path := tmp_path / "orders.csv").write_text("Order,Recipe,Baskets\nW1,HT-4,5\nW2,SR,2\n")
    app.open().press("Open")
    app.upload(path)
    app.sees("The orders have recipes, but no times.")
    (path := tmp_path / "recipes.csv").write_text(
        "Recipe,Family,Hours\nHT-4,Harden,3\nHT-4,Temper,2\nSR,,1"
    )
    app.upload(path)
    app.choose("Read Baskets as", "Space")
    app.type("Space capacity", "4")
    app.press("Split into lots")
    app.sees("Found 5 jobs in 2 orders and 3 recipe steps")
    app.press("Use this")
    expect(app.figure("Batches")).to_have_text("5")

    # A new row with a recipe's name becomes its steps, and one that is too large can be split.
    app.paste("jobs", 6, 1, "W3\t\t\t\tHT-4\t7")
    app.press("Split into lots")
    app.sees("0 of 3")
    expect(app.figure("Batches")).to_have_text("7")
