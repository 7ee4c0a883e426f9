"""The wording of the recommended actions and of the requests for missing inputs."""
