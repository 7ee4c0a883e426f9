"""Unattended operation: the Prefect flow, its server, the watcher, notices and status."""
