"""The one mechanism for pages that have views and settings.

A page is an ``AnalysisPage`` that declares its ``Setting``s and names its views. A view is a module
of the page's ``views`` package, with a function ``show(choices)``.
"""

from dashboard.analysis_page.choices import Choices
from dashboard.analysis_page.page import AnalysisPage
from dashboard.analysis_page.setting import Setting

__all__ = ["AnalysisPage", "Choices", "Setting"]
