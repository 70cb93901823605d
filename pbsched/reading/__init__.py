"""A file in, an `Instance` out. `loading` runs these steps, in this order:

decoding   bytes → text
grids      text or a workbook → grids of cells (`workbook_process` reads the workbook)
contents   the grids → which holds which kind of table
tables     a grid → a table with a header (`lekin` makes one of a .job file, `matrix` of set-ups)
meaning    a header → the field that its column holds
choices    the user's options → the columns and the rows that count
values     a row's cells → values, each read by `pbsched.cells`
items      the values → jobs with their `details`, another table's rows, or a plan
"""
