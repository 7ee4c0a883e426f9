"""From the columns of a sheet to the fields of a log."""
