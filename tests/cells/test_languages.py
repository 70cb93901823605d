"""Dates, times and weekdays are read as Babel writes them in each supported language."""

from datetime import UTC, date, datetime, time, timedelta

import pytest
from babel.dates import format_date, format_datetime, format_interval, format_time

from pbsched import Calendar, InputError
from pbsched.cells import week
from pbsched.cells.languages import locales
from pbsched.cells.parsing import CellReader, is_date
from pbsched.errors import AmbiguousError
from tests.reading.loading import questions, read

pytestmark = pytest.mark.parametrize("locale", locales(), ids=str)
WIDTHS = "short", "medium", "long", "full"
NAMES = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
HOURS = 0, 3, 6, 9, 11, 12, 13, 14, 18, 19, 22, 23
# Every month, weekday and part of the day is among them, with days up to 12 and past it.
MOMENTS = [datetime(2027, k + 1, (2, 13, 9, 28)[k % 4], h, 30) for k, h in enumerate(HOURS)]
MOMENTS += [datetime(2027, 3, day, 14, 5) for day in range(1, 8)]
CELLS = CellReader(Calendar("2027-01-01", zone="Asia/Tokyo"))


def cases(text, locale):
    return text, (text.replace("i", "İ") if locale.language == "tr" else text).upper()


def check(text, width, wanted, locale):
    """Only digits that may be a day or a month are asked about."""
    for typed in cases(text, locale):
        assert is_date(typed), typed
        try:
            assert CELLS.date_in(typed) == wanted, typed
        except AmbiguousError:
            assert width in ("short", "medium"), typed
            assert wanted.day <= 12, typed
            cells = CellReader(CELLS.calendar, day_first=locale.language != "en")
            assert cells.date_in(typed) == wanted, typed


@pytest.mark.parametrize("width", WIDTHS)
def test_dates_with_and_without_a_time(locale, width):
    if (locale.language, width) == ("ko", "short"):
        return  # It has two digits of the year first, which only a whole column tells.
    for moment in MOMENTS:
        check(format_date(moment, width, locale), width, moment.date(), locale)
        # The long forms name their zone, which is UTC. Tokyo is always nine hours ahead.
        wanted = moment + timedelta(hours=9 * (width in ("long", "full")))
        check(format_datetime(moment, width, UTC, locale), width, wanted, locale)


def test_a_column_of_short_dates_is_right_or_asked_about(locale):
    for days in ([date(2027, 3, 2), date(2027, 3, 14)], [date(2026, 12, 27), date(2026, 12, 28)]):
        rows = "".join(f"J{day.day};1;{format_date(day, 'short', locale)}\n" for day in days)
        instance, said = read("job;p;release\n" + rows, origin="2026-12-01")
        hours = [24 * (day - date(2026, 12, 1)).days for day in days]
        is_right = [job.release for job in instance.jobs] == hours
        assert is_right or "--year-first" in " ".join(questions(said)), rows


def test_times_of_day(locale):
    for hour in range(24):
        for width in ("short", "medium"):
            for typed in cases(format_time(time(hour, 30), width, locale=locale), locale):
                assert week.is_clock(typed), typed
                assert week.clock_of(typed) == f"{hour:02}:30", typed


@pytest.mark.parametrize("pattern", ["EEEE", "EEE", "cccc", "ccc"])
def test_weekdays_in_opening_hours(locale, pattern):
    written = [format_date(date(2027, 3, day), pattern, locale) for day in range(1, 8)]
    for days in zip(*(cases(day, locale) for day in written), strict=True):
        assert [week.days_in_english(day, days).title() for day in days] == NAMES
        assert week.days_in_english(f"{days[0]} - {days[4]}").title() == "Mon-Fri"
        if len(pattern) == 4:
            assert [week.days_in_english(day).title() for day in days] == NAMES
    rows = f"{written[0]}-{written[4]};06:00;16:00\n{written[5]};06:00;12:00"
    assert [s.days for s in read(hours=f"days;from;to\n{rows}")[0].hours] == ["Mon-Fri", "Sat"]


@pytest.mark.parametrize("skeleton", ["yMd", "yMMMd", "yMMMEd"])
@pytest.mark.parametrize("last", [date(2026, 12, 31), date(2027, 1, 2)])
def test_ranges(locale, skeleton, last):
    first = date(2026, 12, 28)
    for typed in cases(format_interval(first, last, skeleton, locale=locale), locale):
        assert CELLS.range_in(typed) == (first, last), typed
        with pytest.raises(InputError, match="is a range"):
            CELLS.moment(typed)
