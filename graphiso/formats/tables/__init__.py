"""Tables: delimited text, workbooks and data frames.

`splitting`, `workbook` and `frames` make a `Table` of text cells. `layout` decides what its rows and columns mean,
and is the only way to that decision. `edges`, `adjacency` and `nodes` then build what was decided.
"""
