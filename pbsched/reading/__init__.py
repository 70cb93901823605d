"""A file in, an `Instance` out. `loading` runs these steps, in this order:

files/     bytes → text or a workbook → grids of cells
contents   the grids → which holds which kind of table
finding    a grid → one of `tables`, with a header (`shapes/` makes one of what is no list)
columns/   headers, units and cells → the field that each column holds, of those in `meaning`
choices    the user's `options` → the columns, rows and units that count
rows/      a row's cells → values, each read by `pbsched.cells` → jobs and other items
asking/    what is left open → questions
gathering  the tables → the arguments of an `Instance`, perhaps after `splitting` them into lots
"""
