"""Snakemake finds `--logger macrofin` by this package's name."""

from macrofin.pipeline.terminal import LogHandler, LogHandlerSettings

__all__ = ["LogHandler", "LogHandlerSettings"]
