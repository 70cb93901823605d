"""A file in, an `Instance` out. `loading` runs these steps, in this order:

decoding   bytes → text
files/     text or a workbook → grids of cells
contents   the grids → which holds which kind of table
tables     a grid → a table with a header (`shapes/` makes one of what is no list)
columns/   headers, units and cells → the field that each column holds, of those in `meaning`
choices    the user's `options` → the columns, rows and units that count
values     a row's cells → values, each read by `pbsched.cells`, with the help of `rows/`
items      the values → jobs with their `details`, another table's rows, or a plan
asking/    what is left open → questions
gathering  the tables → the arguments of an `Instance`
"""
