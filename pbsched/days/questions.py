"""The form of the questions that an update asks."""

from collections.abc import Mapping

from pbsched.reading.options import Answer, Question


def question(about: str, text: str, option: str, values: Mapping[str, object]) -> Question:
    """Return a question that is answered by giving an `option` one of these values, by label."""
    return Question(about, text, [Answer(label, option, value) for label, value in values.items()])
