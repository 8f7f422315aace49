"""The command line."""

from lama_app.cli.main import main

__all__ = ["main"]
