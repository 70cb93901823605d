"""A schedule out: CSV, the workbook and the HTML report."""
