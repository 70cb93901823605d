"""The link between the model's times and wall-clock dates."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from pbsched.errors import InputError, quoted
from pbsched.model.numbers import shown

SYMBOLS = {"minute": "min", "hour": "h", "day": "d"}
SECONDS = {"minute": 60, "hour": 3600, "day": 86400}
_SHORT = Fraction(1, 4)  # Of an hour. Anything shorter reads better in minutes.
_MICROSECOND = timedelta(microseconds=1)
MARKS = " (summer time)", " (winter time)"  # For the first and the second of a repeated time.


class RepeatedTime(datetime):
    """A time that the clocks show twice, as they go back. Its `fold` is 1 for the second."""

    @classmethod
    def of(cls, moment: datetime, fold: int) -> "RepeatedTime":
        return cls(*moment.timetuple()[:6], moment.microsecond, fold=fold)


@dataclass(frozen=True, init=False)
class Calendar:
    """The link between an instance's times and dates.

    It is frozen, and has its arguments as attributes, with the origin as a `datetime`.

    Parameters
    ----------
    origin
        The wall-clock date of time 0, such as "2027-01-04 06:00". With None, there are no dates.
    unit
        What the times count: "minute", "hour" or "day".
    zone
        An IANA name, such as "Europe/Berlin". Dates are then that zone's wall clock, while lengths
        stay real time. With None, the clocks never change.

    Raises
    ------
    InputError
        If the origin is not a date or has a time zone of its own, or the unit or the zone is
        unknown.
    """

    origin: datetime | None
    unit: str
    zone: str | None

    def __init__(
        self, origin: date | str | None = None, unit: str = "hour", zone: str | None = None
    ) -> None:
        if not isinstance(unit, str) or unit not in SECONDS:
            raise InputError(f"unit: {quoted(unit)} is not minute, hour or day.")
        object.__setattr__(self, "origin", None if origin is None else _wall_clock(origin))
        object.__setattr__(self, "unit", unit)
        object.__setattr__(self, "zone", None if zone in (None, "") else _zone_name(zone))

    def _offset(self, moment: datetime) -> timedelta:
        """Return how far the zone's clock is ahead of UTC at this wall-clock time."""
        return ZoneInfo(self.zone).utcoffset(moment) or timedelta() if self.zone else timedelta()

    def duration(self, **parts: int) -> Fraction:
        """Return a length of time, given as for a `timedelta`, in the calendar's unit."""
        return Fraction(int(timedelta(**parts).total_seconds()), SECONDS[self.unit])

    def time_of(self, moment: datetime) -> Fraction:
        """Return the model's time at `moment`. There must be an origin.

        When the clocks change, an hour that is repeated or skipped is read by the earlier clock,
        unless the moment's `fold` is 1.
        """
        assert self.origin is not None
        passed = moment - self.origin - self._offset(moment) + self._offset(self.origin)
        return Fraction(passed // _MICROSECOND, SECONDS[self.unit] * 10**6)

    def date_of(self, when: Fraction) -> datetime | None:
        """Return the date at time `when`, to the second.

        None without an origin or past the year 9999.
        """
        if self.origin is None:
            return None
        try:
            moment = self.origin + timedelta(seconds=round(when * SECONDS[self.unit]))
            if self.zone:
                return on_clock((moment - self._offset(self.origin)).replace(tzinfo=UTC), self.zone)
        except OverflowError:
            return None
        return moment

    def due_date_of(self, when: Fraction) -> date | None:
        """Return the date of a deadline. At midnight it is the bare day that ends then."""
        found = self.date_of(when)
        if found and found.time() == time() and not found.fold and found > datetime.min:
            return found.date() - timedelta(days=1)
        return found

    def rounded_down(self, when: Fraction) -> Fraction:
        """Return the last time by `when` that reads well: a whole minute, or with no dates a
        hundredth.
        """
        if self.origin is not None:
            minute = self.duration(minutes=1)
            # Time 0 may itself lie this share of a minute past a whole minute of the clock.
            past = Fraction(self.origin.second * 10**6 + self.origin.microsecond, 60 * 10**6)
            return when - (when + past * minute) % minute
        step = Fraction(1, 100)
        while 0 < when < 100 * step:  # A small number keeps three digits.
            step /= 10
        return when - when % step

    def rounded_up(self, when: Fraction) -> Fraction:
        """Return the first time from `when` on that reads well."""
        step = self.duration(minutes=1) if self.origin else Fraction(1, 100)
        return when if self.rounded_down(when) == when else self.rounded_down(when + step)

    def moment(self, when: Fraction) -> str:
        """Write a point in time for people."""
        found = self.date_of(when)
        return brief_date(found) if found else shown(when)

    def deadline(self, when: Fraction) -> str:
        """Write a due date or a horizon for people."""
        found = self.due_date_of(when)
        return brief_date(found) if found else shown(when)

    def length(self, span: Fraction) -> str:
        """Write a length of time for people."""
        if self == NO_CALENDAR:
            return shown(span)
        # Hours are written as minutes below a quarter of an hour, and below a whole hour if they
        # have more than two decimals: 0.5 h stays, but 0.545 h becomes 32.7 min.
        is_short = abs(span) < (1 if 100 * span % 1 else _SHORT)
        if self.unit == "hour" and span and is_short:
            return f"{shown(round(60 * span, 1) or 60 * span)} min"
        return f"{shown(span)} {SYMBOLS[self.unit]}"


NO_CALENDAR = Calendar()


def on_clock(moment: datetime, zone: str) -> datetime:
    """Return what the zone's wall clock shows at a moment that has a time zone of its own."""
    local = moment.astimezone(ZoneInfo(zone))
    if local.replace(fold=1 - local.fold).utcoffset() != local.utcoffset():
        return RepeatedTime.of(local, local.fold)
    return local.replace(tzinfo=None)


def clock_mark(moment: object) -> str:
    """Return the words that tell a repeated time from its twin. Any other value has none."""
    if isinstance(moment, datetime) and (moment.fold or isinstance(moment, RepeatedTime)):
        return MARKS[moment.fold]
    return ""


def brief_date(moment: date) -> str:
    """Write a date as on a wall planner: 'Mon 21 Dec 06:00', or 'Mon 21 Dec' for a bare day."""
    day = f"{moment:%a} {moment.day} {moment:%b}"
    return f"{day} {moment:%H:%M}{clock_mark(moment)}" if isinstance(moment, datetime) else day


def date_text(moment: date) -> str:
    """Write a date as '2027-01-04 06:00', with seconds only if there are any, and no time for a
    bare day.
    """
    if not isinstance(moment, datetime):
        return moment.isoformat()
    digits = "auto" if moment.second or moment.microsecond else "minutes"
    return moment.isoformat(" ", digits) + clock_mark(moment)


def _wall_clock(origin: object) -> datetime:
    """Return an origin as a date and time with no zone."""
    try:
        moment = datetime.fromisoformat(origin.strip()) if isinstance(origin, str) else origin
    except ValueError:
        moment = None
    if not isinstance(moment, date):
        raise InputError(f"origin: {quoted(origin)} is not a date such as 2027-01-04 06:00.")
    if not isinstance(moment, datetime):
        return datetime.combine(moment, time())
    if moment.tzinfo is not None:
        raise InputError(
            f"origin: {quoted(origin)} has a time zone. Give wall-clock time, and the zone apart."
        )
    return datetime.combine(moment.date(), moment.time().replace(fold=0))


@cache
def zones() -> dict[str, str]:
    """Return the IANA names, by their lower case."""
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime"})}


def _zone_name(zone: object) -> str:
    if isinstance(zone, str) and (name := zones().get(zone.strip().lower())):
        return name
    raise InputError(f"zone: {quoted(zone)} is not an IANA name such as Europe/Berlin.")


NO_ORIGIN = (
    "no origin says which date is time 0. "
    "Set the origin (--origin) to when the plan begins, as YYYY-MM-DD HH:MM."
)
