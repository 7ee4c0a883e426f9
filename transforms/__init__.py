"""Pure functions, one sub-package a subject. No Prefect, no database, no clock."""
