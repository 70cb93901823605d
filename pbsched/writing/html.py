"""Fills the HTML templates in the folder beside this file. Whatever goes into one is escaped."""

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

_TEMPLATES = Environment(
    loader=PackageLoader("pbsched.writing"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


def render(template: str, **values: object) -> Markup:
    return Markup(_TEMPLATES.get_template(f"{template}.html").render(values))
