"""Stops from a calendar program. Time 0 is Monday 1 March 2027. Clocks change on the 28th."""

import pytest

from pbsched import InputError, Interval
from tests.reading.loading import questions, read

BERLIN = "DTSTART;TZID=Europe/Berlin:20270322T080000 DURATION:PT2H"


def calendar(*events):
    parts = " ".join(f"BEGIN:VEVENT {event} END:VEVENT" for event in events)
    return "\r\n".join(f"BEGIN:VCALENDAR VERSION:2.0 {parts} END:VCALENDAR".split())


def spans(*events, **given):
    stops = read(forbidden=calendar(*events), **given)[0].forbidden
    return sorted(stop.span(k) for stop in stops for k in stop.repeats())


def test_whole_days_and_what_is_past_or_cancelled():
    assert spans(
        "DTSTART;VALUE=DATE:20270302",
        "DTSTART;VALUE=DATE:20261225",
        "DTSTART;VALUE=DATE:20270305 STATUS:CANCELLED",
    ) == [(24, 48)]


def test_repeats_keep_their_own_clock():
    weekly = BERLIN + " RRULE:FREQ=WEEKLY;COUNT=2"
    assert spans(weekly, zone="Europe/Berlin") == [(512, 514), (679, 681)]
    assert spans(weekly, zone="Asia/Shanghai") == [(519, 521), (686, 688)]
    assert spans(weekly) == [(512, 514), (680, 682)]


def test_a_repeat_that_is_left_out_or_moved():
    assert spans(
        "UID:a DTSTART:20270301T080000 DURATION:PT1H RRULE:FREQ=DAILY;COUNT=4 "
        "EXDATE:20270302T080000",
        "UID:a RECURRENCE-ID:20270303T080000 DTSTART:20270303T120000 DURATION:PT1H",
    ) == [(8, 9), (60, 61), (80, 81)]


def test_a_repeat_with_no_end():
    event = "SUMMARY:Clean DTSTART:20200106T080000 DURATION:PT1H RRULE:FREQ="
    stops = read(forbidden=calendar(event + "WEEKLY"))[0].forbidden
    assert stops == (Interval(8, 9, "Clean", 168, "always"),)
    instance, said = read(forbidden=calendar(event + "MONTHLY"))
    assert instance.forbidden[0].span(0) == (128, 129)
    assert "'Clean' were read up to 2030-03" in said[0]


def test_times_in_utc_ask_for_the_zone():
    event = "DTSTART:20270301T080000Z DTEND:20270301T090000Z"
    assert "--zone" in questions(read(forbidden=calendar(event))[1])[0]
    assert spans(event, zone="Europe/Berlin") == [(9, 10)]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"forbidden": calendar("DTSTART:tomorrow")}, "DTSTART"),
        ({"forbidden": calendar("DTSTART;TZID=Nowhere:20270301T080000")}, "'Nowhere'"),
        ({"forbidden": calendar(BERLIN + " RRULE:FREQ=SECONDLY")}, "more than hourly"),
        ({"forbidden": calendar(BERLIN)[:-30]}, "cannot be read"),
        ({"forbidden": calendar(BERLIN), "origin": None}, "--origin"),
        ({"jobs": calendar(BERLIN)}, "--forbidden"),
    ],
    ids=range(6),
)
def test_what_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        read(**given)
