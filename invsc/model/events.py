"""The events of a timetable, and how Jupyter shows them."""

import math
from typing import Any, Literal, NamedTuple

from invsc.model.display import html_table, plain_row

Action = Literal["order", "receive", "start", "stop", "ship"]

_MOST_SHOWN = 60


class Event(NamedTuple):
    """One line of a timetable.

    Attributes:
        time: Periods since the timetable's first event.
        stage: The stage's name.
        action: A producer's run has a "start" and a "stop", and it may "ship" loads to the next
            producer or to customers. A buying stage will "receive" each delivery, and "order"
            it beforehand if it has a `lead_time`. At a store or outlet, the goods leave the stage
            before it as they are ordered.
        quantity: Units in the load, or in the whole run.
    """

    time: float
    stage: str
    action: Action
    quantity: float


class Timetable(tuple[Event, ...]):
    """A tuple of events in order of time. Jupyter shows it as a table."""

    __slots__ = ()
    _SUBJECT = "one lot's"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("\n".join([self._caption(), *map(plain_row, self._rows())]))

    def _repr_html_(self) -> str:
        return html_table(self._caption(), Event._fields, self._rows())

    def _caption(self) -> str:
        if len(self) > _MOST_SHOWN:
            return (
                f"The first {_MOST_SHOWN} of {self._SUBJECT} {len(self):,} events, timed in periods"
            )
        if not self:
            return "No demand, so no events"
        return f"{self._SUBJECT.capitalize()} events, timed in periods"

    def _rows(self) -> list[tuple[object, ...]]:
        shown = self[:_MOST_SHOWN]
        span = max((event.time for event in shown), default=0)
        decimals = max(3 - math.floor(math.log10(span)), 0) if span else 0
        return [(f"{event.time:,.{decimals}f}", *event[1:]) for event in shown]


class SeveralLots(Timetable):
    """The timetable of a plan in which some stage's cycle spans several lots."""

    __slots__ = ()
    _SUBJECT = "several lots'"
