"""Which kind of text holds the tables, as told by its content."""

import re

from pbsched.reading.files import grids, ruled_lists, web_pages, xml_2003
from pbsched.reading.files.grids import Sheet


def sheets_of(text: str, notes: list[str]) -> list[Sheet]:
    """Return the sheets of a web page, an XML spreadsheet, a ruled list or delimited text."""
    if fenced := re.fullmatch(r"(?s)```\w*(\r?\n.*\n)```\s*", text):  # As copied from a README.
        text = fenced[1]
    if web_pages.is_page(text) and not xml_2003.is_workbook(text):
        return web_pages.from_pages([text], notes)
    if xml_2003.is_xml(text):
        return xml_2003.from_xml(text, notes)
    if ruled_lists.is_ruled(text):
        return ruled_lists.from_list(text, notes)
    return [grids.from_text(text)]
