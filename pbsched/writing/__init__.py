"""A schedule out: CSV, the load list, the workbook and the HTML report."""
