"""Fills the HTML templates in the folder beside this file. Whatever goes into one is escaped."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pbsched.errors import counted
from pbsched.model.numbers import shown, spelled
from pbsched.model.times.calendar import date_text
from pbsched.model.times.intervals import hours_text
from pbsched.writing.display import brief_text, heading

_TEMPLATES = Environment(
    loader=PackageLoader("pbsched.writing"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
for _filter in (brief_text, counted, date_text, heading, hours_text, shown, spelled):
    _TEMPLATES.filters[_filter.__name__] = _filter


def render(template: str, **values: object) -> Markup:
    return Markup(_TEMPLATES.get_template(f"{template}.html").render(values))
