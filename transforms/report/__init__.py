"""The page and the workbook, built from rows of the marts."""
