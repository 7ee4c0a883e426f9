"""The steps of a run, one module each; `flows.pipeline` puts them in order."""
