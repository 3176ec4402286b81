"""The page, and pieces of it, from templates that share the report's macros."""

from typing import Any

from jinja2 import ChoiceLoader, PackageLoader

from epicycle.reports.page import templates as of_reports

assert of_reports.loader
templates = of_reports.overlay(
    loader=ChoiceLoader([PackageLoader("epicycle.designer", "page"), of_reports.loader])
)
templates.policies = {**templates.policies, "json.dumps_kwargs": {}}  # keys keep their order


def fragment(macro: str, *arguments: Any) -> str:
    return str(getattr(templates.get_template("fragments.html").module, macro)(*arguments))
