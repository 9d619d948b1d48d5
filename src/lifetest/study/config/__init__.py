"""The config: its model, and the checks that run before any job."""
