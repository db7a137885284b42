"""`brp-rs live`: answers events one by one, from a gate log or from another program."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from ..._errors import BrpError, warn
from ..._files import decode, name_of, read_bytes
from ..._live.yard import LiveYard, labels_of
from ..exit_codes import SOME_FAILED
from . import json_lines, start
from .comparison import Comparison
from .events import Event
from .gate_log import LOG_ROLES, GateLog
from .log_position import LogPosition
from .state_file import StateFile

__all__ = ["LOG_ROLES", "run"]

Answer = dict[str, Any]
Reader = Callable[[Any], dict[str, Any]]
"""Gives the fields of a line's event."""


def run(flags: Namespace) -> int:
    with ExitStack() as stack:
        state_file = StateFile(flags.state, stack) if flags.state else None
        yard = start.yard(flags, state_file)
        session = _Session(yard, state_file, Comparison(yard) if flags.compare else None)
        if flags.log is None:
            session.serve(json_lines.standard_input(), json_lines.fields_of)
        else:
            session.serve_log(*_log(flags, yard))
    if session.comparison:
        rows = session.comparison.rows()
        print(json.dumps({"comparison": rows}) if flags.json else session.comparison.as_table())
    return SOME_FAILED if session.failures else 0


def _log(flags: Namespace, yard: LiveYard) -> tuple[LogPosition, Reader]:
    try:
        text = decode(read_bytes(flags.log), flags.encoding)
        lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
        if not lines:
            raise BrpError("the log is empty")
        if lines[0][1].lstrip().startswith("{") or flags.log.endswith(".jsonl"):
            return LogPosition(lines), json_lines.fields_of
        log = GateLog(lines, dict(flags.log_column), labels_of(yard), start.date_format(flags))
    except BrpError as error:
        raise BrpError(f"{name_of(flags.log)}: {error}") from None
    return LogPosition(log.body), log.fields_of


class _Session:
    def __init__(
        self, yard: LiveYard, state_file: StateFile | None, comparison: Comparison | None
    ) -> None:
        self._yard, self._state_file, self.comparison = yard, state_file, comparison
        self._log: LogPosition | None = None
        self.failures = 0
        last = state_file.progress.get("answer") if state_file else None
        # That of the last event that changed the yard. A killed run may not have got it out.
        self._last_answer: Answer = last if isinstance(last, dict) else {}

    def serve_log(self, log: LogPosition, fields_of: Reader) -> None:
        self._log, state_file = log, self._state_file
        if state_file and log.resume(state_file.progress.get("log")) and state_file.was_cut_short:
            self._say(self._last_answer | {"repeated": True})
        self.serve(log, fields_of)

    def serve(self, lines: Iterable[tuple[int, Any]], fields_of: Reader) -> None:
        if self._state_file:
            self._state_file.rewrite(self._yard)
        for number, line in lines:
            answer: Answer = {"line": number}
            try:
                fields = fields_of(line)
                if fields.get("id") is not None:
                    answer["id"] = fields["id"]
                answer = self._answer(Event.of(fields), answer)
            except BrpError as error:
                answer["error"] = str(error)
                self.failures += 1
            self._say(answer)
            if self._state_file:
                self._state_file.rewrite_if_long(self._yard)
        if self._state_file:
            self._state_file.rewrite(self._yard)

    def _answer(self, event: Event, heading: Answer) -> Answer:
        same = {"id": event.id, "event": event.call}
        if "container" in event.arguments:
            same["container"] = event.arguments["container"]
        if event.id is not None and same.items() <= self._last_answer.items():
            return self._last_answer | heading | {"repeated": True}
        if self.comparison:
            self.comparison.prepare(event)
        steps = event.apply(self._yard)
        answer = heading | event.answer(steps)
        if event.call != "advise":
            self._last_answer = answer
            if self._state_file:
                position = {"log": self._log.mark()} if self._log else {}
                self._state_file.append(event.as_made(steps), {"answer": answer} | position)
        if self.comparison:
            self.comparison.follow(event)
        return answer

    def _say(self, answer: Answer) -> None:
        if not self.comparison:
            print(json.dumps(answer), flush=True)
        elif "error" in answer:
            warn(f"line {answer['line']}: {answer['error']}")
