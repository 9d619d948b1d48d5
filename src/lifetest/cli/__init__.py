"""The `lifetest` command."""

from lifetest.cli.commands import main

__all__ = ["main"]
