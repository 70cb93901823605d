"""Calendars that libraries misread. Time 0 is Monday 1 March 2027, and times are in hours.

Berlin's clocks go forward on 28 March at 02:00, and back on 31 October at 03:00.
"""

from datetime import date

import pytest

from pbsched import InputError, Interval
from tests.reading.loading import INPUTS, questions, read
from tests.reading.test_icalendar import calendar

BERLIN, NEW_YORK = "Europe/Berlin", "America/New_York"
IN_BERLIN = "DTSTART;TZID=Europe/Berlin:"


def file(name):
    return (INPUTS / "calendars" / f"{name}.ics").read_bytes()


def midnight(month, day, year=2027):
    """The hours on the clock until that day. In summer, one hour fewer has passed."""
    return 24 * (date(year, month, day) - date(2027, 3, 1)).days


def spans(content, zone=BERLIN, **given):
    instance, said = read(forbidden=content, zone=zone, **given)
    assert not questions(said)
    return sorted(stop.span(k) for stop in instance.forbidden for k in stop.repeats())


TUESDAYS = [(24, 48), (192, 216), (360, 384), (528, 552)]
MORNINGS = [(32, 34), (56, 58), (80, 82), (104, 106)]
AUTUMN = midnight(10, 31) - 1


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("until_outlook_allday", TUESDAYS),
        ("until_date", MORNINGS),
        ("duration_dst", [(midnight(3, 27) + 22, midnight(3, 27) + 30)]),
        ("repeated_hour", [(AUTUMN + 2.5, AUTUMN + 3.25)]),
        ("two_calendars", [(48, 72), (96, 120)]),
        ("created_0000", [(48, 72)]),
    ],
)
def test_the_files(name, expected):
    assert spans(file(name)) == expected


@pytest.mark.parametrize(
    ("until", "zone"),
    [
        ("20270304T160000Z", "Asia/Shanghai"),
        ("20270304T110000Z", "Pacific/Auckland"),
        ("20270304T230000Z", None),
        ("20270305T000000Z", NEW_YORK),
        ("20270306T045959Z", NEW_YORK),
        ("20270305T235959Z", BERLIN),
    ],
)
def test_the_last_whole_day_of_a_repeat(until, zone):
    event = f"DTSTART;VALUE=DATE:20270304 RRULE:FREQ=DAILY;UNTIL={until}"
    assert spans(calendar(event), zone) == [(72, 96), (96, 120)]


def test_a_whole_day_that_is_left_out_in_a_zone_does_not_lose_the_last():
    event = (
        "DTSTART;VALUE=DATE:20270302 RRULE:FREQ=DAILY;UNTIL=20270304T050000Z "
        "EXDATE;TZID=America/New_York:20270303T000000"
    )
    assert spans(calendar(event), NEW_YORK) == [(24, 48), (72, 96)]


@pytest.mark.parametrize(
    ("start", "until"),
    [
        ("DTSTART", "20270305"),
        ("DTSTART", "20270305T130000Z"),
        ("DTSTART;TZID=America/New_York", "20270305"),
        ("DTSTART;TZID=America/New_York", "20270305T080000"),
    ],
)
def test_the_last_morning_of_a_repeat(start, until):
    event = f"{start}:20270302T080000 DURATION:PT2H RRULE:UNTIL={until};FREQ=DAILY"
    assert spans(calendar(event), NEW_YORK) == MORNINGS


def test_a_zone_of_one_file_is_not_used_for_the_next():
    berlin, new_york, eight = file("custom_1_berlin"), file("custom_2_newyork"), midnight(7, 2) + 7
    assert spans(berlin) == spans(new_york, NEW_YORK) == [(eight, eight + 2)]
    assert spans(berlin + new_york) == [(eight, eight + 2), (eight + 6, eight + 8)]
    with pytest.raises(InputError, match="unknown zone 'Customized Time Zone'"):
        spans(berlin[: berlin.index(b"BEGIN:VTIMEZONE")] + berlin[berlin.index(b"BEGIN:VEVENT") :])


@pytest.mark.parametrize(
    ("end", "hours"),
    [
        ("DURATION:PT24H", 24),
        ("DURATION:P1D", 23),
        ("DURATION:P1DT90M", 24.5),
        ("DURATION:PT480M RRULE:FREQ=WEEKLY;COUNT=1", 8),
        ("DTEND:20270328T050000Z", 8),
    ],
)
def test_hours_are_real_and_days_are_on_the_clock(end, hours):
    start = midnight(3, 27) + 22
    assert spans(calendar(f"{IN_BERLIN}20270327T220000 {end}")) == [(start, start + hours)]


def test_events_in_the_repeated_hour():
    second = calendar("DTSTART:20271031T011000Z DURATION:PT20M")
    assert [(6 * (a - AUTUMN), 6 * (b - AUTUMN)) for a, b in spans(second)] == [(19, 21)]
    google = file("repeated_hour").replace(b"PRODID:x", b"X-WR-TIMEZONE:Europe/Berlin")
    assert spans(google) == [(AUTUMN + 2.5, AUTUMN + 3.25)]
    (stop,) = read(forbidden=google)[0].forbidden
    assert stop.end - stop.start == 0.75


def test_a_repeat_that_is_cancelled_from_some_day_on():
    instance, said = read(forbidden=file("future_cancel"))
    assert (instance.forbidden, said) == ((Interval(32, 34, "S", 168, 20),), [])


def test_a_repeat_that_changes_from_some_day_on():
    first = "UID:a SUMMARY:Old DTSTART:20270301T080000 DURATION:PT1H RRULE:FREQ=WEEKLY"
    change = "UID:a SUMMARY:New RECURRENCE-ID;RANGE=THISANDFUTURE:{0}T080000 DTSTART:{0}T090000"
    change += " DURATION:PT1H"
    assert read(forbidden=calendar(first, change.format("20270607")))[0].forbidden == (
        Interval(8, 9, "Old", 168, 14),
        Interval(14 * 168 + 9, 14 * 168 + 10, "New", 168, "always"),
    )
    assert "read up to" in read(forbidden=calendar(first, change.format("20310303")))[1][0]


def test_what_lies_past_the_years_of_an_endless_repeat():
    assert read(forbidden=file("far_event"))[0].forbidden == (
        Interval(32, 33, "Clean", 168, "always"),
        Interval(midnight(6, 1, 2030), midnight(6, 15, 2030), "Reline"),
    )
    late = "SUMMARY:Audit DTSTART;VALUE=DATE:20320105 RRULE:FREQ=YEARLY;UNTIL=99991231"
    assert "'Audit' were read up to 2030" in read(forbidden=calendar(late))[1][0]


def test_events_that_share_a_uid_all_count():
    events = [f"UID:1 DTSTART;VALUE=DATE:2027030{day}" for day in (3, 5)]
    joined = "\n\ufeff".join(map(calendar, events))
    assert spans(calendar(*events)) == spans(joined) == [(48, 72), (96, 120)]


def test_a_line_that_is_folded_inside_a_character():
    title = "年度炉温均匀性测试与热电偶校准及加热元件更换和炉衬检查维护保养"
    assert read(forbidden=file("fold_at_75"))[0].forbidden[0].label == title
    folded = calendar("SUMMARY:Prüfung DTSTART:20270303").encode().replace(b"\xbc", b"\n\t\xbc")
    instance, said = read(forbidden=folded)
    assert (instance.forbidden[0].label, said) == ("Prüfung", [])


@pytest.mark.parametrize("line", ["GEO:north", "DTSTAMP:0", 'ATTENDEE;CN="A:b', "DESCRIPTION:a b"])
def test_a_fault_in_a_line_that_is_never_used(line):
    assert spans(calendar(f"DTSTART;VALUE=DATE:20270303 {line}")) == [(48, 72)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("EXDATE:never", "EXDATE"),
        ("DTEND;TZID=Nowhere:20270303T100000", "'Nowhere'"),
        ("EXRULE:FREQ=WEEKLY", "several rules"),
    ],
)
def test_a_fault_in_a_line_that_matters(line, words):
    with pytest.raises(InputError, match=words):
        spans(calendar(f"DTSTART:20270303T080000 {line}"))


def test_an_event_that_is_marked_free_stops_the_oven_until_the_user_says():
    instance, said = read(forbidden=file("transparent"), zone=BERLIN)
    assert instance.forbidden == (Interval(48, 72, "Birthday"),)
    (asked,) = said
    assert all(w in asked for w in ("'Birthday'", "--accept 'shown as'", "--only 'shown as=busy'"))
    assert spans(file("transparent"), accept=["shown as"]) == [(48, 72)]
    assert spans(file("transparent"), only={"shown as": "busy"}) == []


def test_free_events_can_be_picked_by_title():
    mixed = calendar(
        "SUMMARY:Service DTSTART:20270302 TRANSP:OPAQUE",
        "SUMMARY:Holiday DTSTART:20270303 X-MICROSOFT-CDO-BUSYSTATUS:FREE",
        "SUMMARY:Party DTSTART:20270304 transp:transparent",
    )
    assert "'Holiday' and 'Party' as free" in questions(read(forbidden=mixed)[1])[0]
    assert spans(mixed, only={"shown as": "busy"}) == [(24, 48)]
    assert spans(mixed, only={"Shown as": ["busy"]}, accept=["holiday"]) == [(24, 48), (48, 72)]
    with pytest.raises(InputError, match="can only be 'busy'"):
        spans(mixed, only={"shown as": "free"})
