"""The task panel: a duty and the design's keys, with the ratings and findings that follow from them."""

from __future__ import annotations

import json
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore

from . import answers
from .animation import is_alive
from .background import Job
from .columns import widen_dock
from .connection import Refusal, worker
from .designs import require_sound
from .duty import DUTY_KEYS, duty_questions, sized
from .fields import Field, QtWidgets, entries
from .key_form import KeyForm
from .preview import Preview
from .properties import design_of, edited, hold_design, role_of, set_keys, show_keys
from .ratings_box import RatingsBox

_LEAST_HEIGHT = 240  # pixels
_LEAST_LETTERS = 60  # across the dock
_PAUSE_MS = 200  # after the last keystroke


class DesignPanel:
    """The document takes only edits that pass the design check. All of them make one step of undo.

    A drive with no expressions shows as a preview that follows the edits, and the solids are built once, on OK.
    """

    def __init__(self, holder: Any, described: dict[str, Any]) -> None:
        self.holder, self.preview = holder, Preview(holder)
        self.pending: dict[str, Field] = {}
        """The fields whose edits the document does not have yet, by their key's path."""
        self.job: Job | None = None
        self.closing = False
        self.pause = QtCore.QTimer()
        self.pause.setSingleShot(True)
        self.pause.timeout.connect(self._follow)
        self.keys = KeyForm(self._edited)
        self.ratings, self.tabs = RatingsBox(), QtWidgets.QTabWidget()
        self.caption = QtWidgets.QLabel("Preview: slots and keyways come with OK.")
        self.caption.hide()
        self.form = self._laid_out({"Sizes": self.keys.widget, "Duty": self._duty_box(described)})
        self.keys.show(holder, described["keys"])
        self._follow()

    @property
    def busy(self) -> bool:
        return self.pause.isActive() or (self.job is not None and self.job.running)

    def accept(self) -> bool:
        """Close once the last edit is in the document. One that was refused keeps the panel open."""
        self.closing = True
        if self.busy or not is_alive(self.holder):
            return not self.busy and self._close(abort=False)
        if self.pending:
            self.closing = False
            return False
        design, angle = json.dumps(design_of(self.holder)), self._angle()
        self.ratings.wait("Building the solids…")
        self._start(lambda: _ask_for_solids(design, angle), lambda _: self._close(abort=False), locks=True)
        return False

    def reject(self) -> bool:
        return self._close(abort=True)

    def _close(self, abort: bool) -> bool:
        self.closing = False
        self.pause.stop()
        if self.job is not None:
            self.job.cancel()
        self.preview.remove()
        alive = is_alive(self.holder)
        if alive and not abort:
            self.holder.Document.recompute()
        FreeCAD.closeActiveTransaction(abort)
        if alive and abort:
            self.holder.Document.recompute()
        FreeCADGui.Control.closeDialog()
        return True

    def needsFullSpace(self) -> bool:
        return True

    def _laid_out(self, pages: dict[str, Any]) -> Any:
        """The pages scroll under the ratings, which stay in view."""
        for title, page in pages.items():
            area = QtWidgets.QScrollArea()
            area.setWidgetResizable(True)
            area.setWidget(page)
            self.tabs.addTab(area, title)
        self.tabs.setObjectName("pages")
        self.tabs.setMinimumHeight(_LEAST_HEIGHT)
        form = QtWidgets.QWidget()
        form.setWindowTitle("Design")
        layout = QtWidgets.QVBoxLayout(form)
        layout.addWidget(self.ratings.widget)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.caption)
        return form

    def _duty_box(self, described: dict[str, Any]) -> Any:
        box = QtWidgets.QWidget()
        form = QtWidgets.QFormLayout(box)
        self.duty = {each.key: Field(each, form) for each in duty_questions(described)}
        for name, path in DUTY_KEYS.items():
            self.duty[name].edited.connect(
                lambda *_, name=name, path=path: self._edited(path, self.duty[name])
            )
        self.button = QtWidgets.QPushButton("Size a gearbox for this duty")
        self.button.setObjectName("size")
        self.button.setToolTip("This replaces every size. Cancel brings the old ones back.")
        self.button.clicked.connect(self._size)
        form.addRow(self.button)
        return box

    def _edited(self, path: str, field: Field) -> None:
        self.pending[path] = field
        self.pause.start(_PAUSE_MS)

    def _follow(self) -> None:
        """Work out what the pending edits give. Edits that are made meanwhile wait their turn."""
        if self.job is not None and self.job.running:
            self.pause.start(_PAUSE_MS // 5)
            return
        if not is_alive(self.holder):
            self._close(abort=False)
            return
        fields = dict(self.pending)
        typed, design, ask_ahead = entries(fields), design_of(self.holder), self._asking_ahead()

        def work() -> tuple[dict[str, Any], str]:
            values = worker.call("read_fields", **typed)
            return values, ask_ahead(edited(design, values))

        def done(result: tuple[dict[str, Any], str]) -> None:
            for path, field in fields.items():
                if field.entry() == typed["entries"][path] and self.pending.get(path) is field:
                    del self.pending[path]
            set_keys(self.holder, result[0])
            self._show(result[1], typed=fields)

        self._start(work, done)

    def _size(self, *_: Any) -> None:
        if self.job is not None:
            self.job.cancel()
        self.pause.stop()
        typed, kind, ask_ahead = entries(self.duty), self.holder.Kind, self._asking_ahead()

        def work() -> tuple[dict[str, Any], str]:
            proposal = sized(kind=kind, **worker.call("read_fields", **typed))
            return proposal, ask_ahead({"text": proposal["text"], "given": None})

        def done(result: tuple[dict[str, Any], str]) -> None:
            proposal, design = result
            self.pending.clear()
            hold_design(self.holder, proposal["text"], answers.description(design))
            self._show(design, typed={}, notes=proposal["changes"])

        self.ratings.wait("Sizing…")
        self._start(work, done, locks=True)

    def _angle(self) -> float | None:
        return self.holder.InputAngle.Value if role_of(self.holder) == "drive" else None

    def _wants_preview(self) -> bool:
        """An expression follows only in a recompute."""
        return role_of(self.holder) == "drive" and not self.holder.ExpressionEngine

    def _asking_ahead(self) -> Callable[[dict[str, Any]], str]:
        """A function for another thread. It has the answers ready that `_show` wants, and returns the design's JSON."""
        quick, angle = self._wants_preview(), self._angle()

        def ask_ahead(design: dict[str, Any]) -> str:
            text = json.dumps(design)
            require_sound(answers.description(text))
            if quick:
                answers.preview(text)
            else:
                _ask_for_solids(text, angle)
            return text

        return ask_ahead

    def _start(self, work: Callable[[], Any], done: Callable[[Any], Any], locks: bool = False) -> None:
        """While a job that `locks` runs, nothing can be edited."""

        def finished(result: Any) -> None:
            if not is_alive(self.holder):
                self._close(abort=False)
                return
            self.tabs.setEnabled(True)
            try:
                done(result)
            except Refusal as error:
                self._refused(str(error))
            if self.closing and not self.busy:
                self.accept()

        self.tabs.setEnabled(not locks)
        self.ratings.wait()
        self.job = Job(work, finished, self._refused)

    def _refused(self, message: str) -> None:
        self.closing = False
        self.tabs.setEnabled(True)
        self.ratings.show([], [message])

    def _show(self, design: str, typed: dict[str, Field], notes: Any = ()) -> None:
        """Show the shape and the defaults of the design that the holder now has, and have it rated."""
        self.caption.setVisible(self._wants_preview())
        if self._wants_preview():
            self.preview.show(answers.preview(design))
            show_keys(self.holder, answers.description(design))
        else:
            self.preview.remove()
            self.holder.Document.recompute()
            design = json.dumps(design_of(self.holder))
        described, editing = answers.description(design), {**typed, **self.pending}
        self._start(
            lambda: answers.figures(design),
            lambda rated: self.ratings.show(rated["rows"], [*notes, *rated["findings"]]),
        )
        own = [path for path, field in editing.items() if field is self.keys.fields.get(path)]
        self.keys.show(self.holder, described["keys"], keep=own)
        for question in duty_questions(described):
            path, field = DUTY_KEYS.get(question.key), self.duty[question.key]
            if path and editing.get(path) is not field:
                field.show(question.default)


def _ask_for_solids(design: str, input_angle_deg: float | None) -> None:
    """Have the answers ready that a recompute will want."""
    answers.description(design)
    answers.solids(design)
    if input_angle_deg is not None:
        answers.placements(design, input_angle_deg)


def open_panel(holder: Any, title: str) -> DesignPanel:
    """Show the panel for the object that holds a design."""
    if FreeCADGui.Control.activeDialog():
        raise Refusal("Another task is open. Close it first.")
    panel = DesignPanel(holder, answers.description(json.dumps(design_of(holder))))
    FreeCAD.setActiveTransaction(title, True)
    FreeCADGui.Control.showDialog(panel)
    least = _LEAST_LETTERS * panel.form.fontMetrics().averageCharWidth()
    QtCore.QTimer.singleShot(0, lambda: widen_dock(panel.form, least))
    return panel
