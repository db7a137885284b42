"""Answers events one by one, and puts each in the state file before its answer is given."""

import json
from functools import cache
from typing import Any

from ..._errors import BrpError, NoRoom
from ..._history import sizing
from ..._history.feed import Feed
from ..._live.events import Event
from ..._live.yard import LiveYard, ground_of
from ..._terminal.logs.log import Log
from . import json_lines
from .answered import Records
from .by_time import News
from .state_file import StateFile

Answer = dict[str, Any]

_DOUBT = (
    "this event may be one that was answered, with its time or its name edited; if it is new, give"
    " it by itself with --new-log"
)


def _is_recorded(answer: Answer) -> bool:
    """Whether the event changed the yard, and so was put in the state with its call."""
    return answer.keys().isdisjoint(("error", "repeated")) and answer["event"] != "advise"


class Session:
    def __init__(self, yard: LiveYard, state_file: StateFile | None, *, is_quiet: bool) -> None:
        self._yard, self._state_file, self._is_quiet = yard, state_file, is_quiet
        self.failures = 0
        last = state_file.progress.get("answer") if state_file else None
        # That of the last event that changed the yard. A killed run may not have got it out.
        self._last_answer: Answer = last if isinstance(last, dict) else {}

    def serve_input(self) -> None:
        self._save()
        for number, line in json_lines.standard_input():
            answer: Answer = {"line": number}
            try:
                fields = json_lines.fields_of(line)
                if fields.get("id") is not None:
                    answer["id"] = fields["id"]
                answer = self._carry_out_once(Event.of(fields), answer, None)
            except BrpError as error:
                answer["error"] = str(error)
            self._say(answer)
        self._save()

    def serve_log(self, log: Log, news: News, records: Records | None) -> None:
        """`records` are those of all the log's events, if there is a state."""
        self._save()
        if self._state_file and self._state_file.was_cut_short and len(news.turns) < len(log):
            self._say(self._last_answer | {"repeated": True})
        feed, ids = Feed(log, self._yard), log.extras.get("id")
        need = cache(lambda: sizing.what_it_needs(log, ground_of(self._yard).empty))
        for turn, logged in zip(news.turns, log.only(news.turns), strict=True):
            answer: Answer = {"line": log.line(logged.row)}
            record = None if records is None else records[turn : turn + 1]
            if ids and ids[logged.row] is not None:
                answer["id"] = ids[logged.row]
            if logged.call is None:
                answer["error"] = log.flaw(logged.row).message
            elif turn in news.doubted:
                answer["error"] = _DOUBT
            else:
                try:
                    answer = self._carry_out_once(feed.dictated(logged), answer, record)
                except NoRoom as error:
                    # The yard's own advice is to use force, which a table has no way to say.
                    answer["error"] = f"{str(error).partition('; force')[0]}; {need()}"
                except BrpError as error:
                    answer["error"] = str(error)
            if self._state_file and record is not None and not _is_recorded(answer):
                self._state_file.append({"call": None}, record.tobytes())
            self._say(answer)
        self._save()

    def _is_last_again(self, event: Event) -> bool:
        same = {"id": event.id, "event": event.call}
        if "container" in event.arguments:
            same["container"] = event.arguments["container"]
        return event.id is not None and same.items() <= self._last_answer.items()

    def _carry_out_once(self, event: Event, heading: Answer, record: Records | None) -> Answer:
        """A program that got no answer sends its last event again, with the same id."""
        if self._is_last_again(event):
            return self._last_answer | heading | {"repeated": True}
        steps = event.apply(self._yard)
        answer = heading | event.answer(steps)
        if event.call == "advise":
            return answer
        self._last_answer = answer
        if self._state_file:
            if record is not None:
                record = record.copy()
                record["is_done"] = True
            self._state_file.progress["answer"] = answer
            self._state_file.append(
                event.as_made(steps), b"" if record is None else record.tobytes()
            )
        return answer

    def _say(self, answer: Answer) -> None:
        self.failures += "error" in answer
        if not self._is_quiet:
            print(json.dumps(answer, default=str), flush=True)
        if self._state_file:
            self._state_file.rewrite_if_long(self._yard)

    def _save(self) -> None:
        if self._state_file:
            self._state_file.rewrite(self._yard)
