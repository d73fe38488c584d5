"""The analysis of a system as one HTML file that needs no network."""

from rbd.render.report.page import write_report

__all__ = ["write_report"]
