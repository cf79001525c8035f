"""Time zones' names and their changes of clocks, from the IANA database."""

from datetime import date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

# One place for each set of clock rules that a large grid keeps. With every zone in the world, too
# many real gaps would pass for a change of clocks. Of two zones with one name, the first counts.
_PLACES = (
    "UTC America/New_York America/Chicago America/Denver America/Los_Angeles America/Halifax "
    "America/St_Johns America/Anchorage America/Mexico_City America/Santiago America/Sao_Paulo "
    "Europe/London Europe/Lisbon Europe/Berlin Europe/Athens Europe/Moscow Asia/Jerusalem "
    "Asia/Tehran Africa/Cairo Australia/Sydney Australia/Adelaide Pacific/Auckland"
)


def _zones() -> list[ZoneInfo]:
    return [ZoneInfo(place) for place in _PLACES.split()]


@cache
def _offsets_by_name() -> dict[str, int]:
    offsets = {"z": 0}
    for zone in _zones():
        for month in (1, 7):
            moment = datetime(2025, month, 15, tzinfo=zone)
            offset = moment.utcoffset() or timedelta()
            offsets.setdefault(moment.strftime("%Z").lower(), offset // timedelta(minutes=1))
    return offsets


def named_offset_minutes(name: str) -> int | None:
    """None for a name such as `ept` or `dst`, which marks local time and gives no offset."""
    return _offsets_by_name().get(name)


def changes_clocks(day: int, forward: bool, *, at_midnight: bool = False) -> bool:
    """Whether clocks change that way in the night that begins this day, an ordinal."""
    if not 2 < day < date.max.toordinal():
        return False
    midnight = datetime.fromordinal(day)
    before = midnight - timedelta(hours=2 if at_midnight else 12)
    after = midnight + timedelta(hours=1 if at_midnight else 12)
    change = timedelta(hours=1 if forward else -1)
    return any(
        zone.utcoffset(after) == (zone.utcoffset(before) or timedelta()) + change
        for zone in _zones()
    )
