"""What the workbench does when FreeCAD opens, changes or recomputes a document."""

from __future__ import annotations

from typing import Any

from .designs import follow_ratio
from .drives import place_members
from .migration import migrate
from .objects import attach, is_busy, refused, report, update
from .properties import holder_of, note_change, role_of


class Observer:
    """Its methods are FreeCAD's slots."""

    def __init__(self) -> None:
        self.based: set[str] = set()
        """The full names of the Bodies that have just been given a base."""
        self.announced: set[str] = set()
        """The names of the documents whose running recompute was announced."""

    def slotActivateDocument(self, doc: Any) -> None:
        if not doc.Restoring:
            migrate(doc)
        for obj in doc.Objects:
            attach(obj)

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name == "BaseFeature" and obj.TypeId == "PartDesign::Body":
            if not (obj.Document.Restoring or obj.Document.Importing or obj.Document.Transacting):
                self.based.add(obj.FullName)
        elif hasattr(obj, "DesignKeys") and role_of(obj):
            note_change(obj, name)

    def slotBeforeRecomputeDocument(self, doc: Any) -> None:
        self.announced.add(doc.Name)
        self._tidy(doc)
        for obj in doc.Objects:
            if role_of(obj) and not obj.isValid():
                obj.touch()  # FreeCAD tries a failed object again
        for drive in _drives(doc):
            _build_ahead(drive)

    def slotRecomputedObject(self, obj: Any) -> None:
        if not role_of(obj) or is_busy(obj):
            return
        if role_of(obj) == "drive" and obj.isValid() and obj.FullName not in refused:
            update(obj)
        report(obj)

    def slotRecomputedDocument(self, doc: Any) -> None:
        """FreeCAD 1.1 may not announce a recompute. What should have come before it is then made up for."""
        if doc.Name in self.announced:
            self.announced.discard(doc.Name)
            return
        self._tidy(doc)
        for drive in _drives(doc):
            if drive.isValid():
                _catch_up(drive, set())

    def _tidy(self, doc: Any) -> None:
        self.slotActivateDocument(doc)
        for obj in doc.Objects:
            if obj.FullName in self.based:
                self.based.discard(obj.FullName)
                _adopt(obj)
        for drive in _drives(doc):
            follow_ratio(drive)
            place_members(drive)


def _drives(doc: Any) -> list[Any]:
    return [obj for obj in doc.Objects if role_of(obj) == "drive"]


def _catch_up(obj: Any, done: set[str]) -> None:
    """Recompute what is out of date in `obj` and under it. A document refuses to, while it ends a recompute."""
    done.add(obj.FullName)
    for each in obj.OutList:
        if each.FullName not in done:
            _catch_up(each, done)
    if "Touched" in obj.State and obj.recompute():
        obj.purgeTouched()


def _build_ahead(drive: Any) -> None:
    """A container recomputes after what it holds, and not at all if some of that fails.

    So a drive is built before the recompute where it can be: where it has no expression that must wait its turn.
    """
    refused.pop(drive.FullName, None)
    blocked = not all(each.isValid() for each in drive.OutListRecursive)
    if drive.ExpressionEngine and blocked:
        drive.recompute()
    elif not drive.ExpressionEngine and "Touched" in drive.State:
        update(drive)


def _adopt(body: Any) -> None:
    """A Body that is based on a member joins the drive, and moves as that member does."""
    member = body.BaseFeature
    if member is None or role_of(member) != "member" or member.Drive is None:
        return
    parent = body.getParentGeoFeatureGroup() or holder_of(member)
    for each in (member, body):
        if each.getParentGeoFeatureGroup() != parent:
            parent.addObject(each)
    for feature in body.Group:
        if feature.isDerivedFrom("PartDesign::FeatureBase"):
            feature.Placement = type(feature.Placement)()
    body.setExpression("Placement", f"{member.Name}.Placement")
