"""The self-contained HTML pages: a study's report, the page for bidders, and a site sheet."""

from lastpole.publish.report.study_report import write_report

__all__ = ["write_report"]
