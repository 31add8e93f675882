"""With a window: the task panel, as a designer uses it."""

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui
from user import begin, picture, press, select, settle, type_into, window

LABELS = ("Ratio", "Rated torque", "Efficiency", "Backlash", "Mass", "Duty")


def widget(name):
    return window.findChild(QtGui.QWidget, name)


def wait():
    """What the panel shows once it has caught up; None if it has closed."""
    for _ in range(2400):
        settle(0.25)
        QtCore.QCoreApplication.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)
        if not FreeCADGui.Control.activeDialog():
            return None
        if widget("findings").isEnabled():
            figures = {name: widget(name).text() for name in LABELS if widget(name)}
            return {**figures, "message": widget("findings").toPlainText()}
    raise TimeoutError


def enter(values):
    for name, value in values.items():
        field = widget(name)
        if isinstance(field, QtGui.QComboBox):
            field.setCurrentText(value)
        elif isinstance(field, QtGui.QCheckBox):
            field.setChecked(value)
        else:
            type_into(field, value)
    return wait()


def finish(button):
    boxes = [each for each in window.findChildren(QtGui.QDialogButtonBox) if each.isVisible()]
    boxes[0].button(getattr(QtGui.QDialogButtonBox, button)).click()
    return wait()


def volumes(drive):
    return {each.Part: each.Shape.Volume for each in drive.Group}


def main(facts):
    begin()
    press("Open", "models/joint-40.toml")
    doc = FreeCAD.ActiveDocument
    drive = doc.Objects[0]
    before, count = volumes(drive), len(doc.Objects)

    press("Edit the design")
    facts["at first"] = wait()
    picture("joint")
    facts["default shown"] = widget("drive.width").placeholderText()
    facts["edited"] = enter({"drive.roller_length": '3/8"', "drive.amplitude": "0,5", "torque_nm": "900"})
    picture("panel")
    facts["bad value"] = enter({"drive.amplitude": "9"})
    facts["stays open"] = finish("Ok") is not None and drive.Amplitude.Value
    facts["unreadable"] = enter({"drive.amplitude": "half"})
    enter({"drive.amplitude": "0.5"})
    facts["closed"] = finish("Ok") is None
    facts["after OK"] = [volumes(drive), len(doc.Objects) - count, drive.Visibility, drive.isValid()]
    press("Save", "edited.toml")
    doc.undo()
    doc.recompute()
    facts["undone"] = [volumes(drive) == before, drive.Visibility]

    press("Edit the design")
    wait()
    facts["loose"] = enter({"table": "Housing", "housing": False})
    finish("Cancel")
    facts["cancelled"] = [volumes(drive) == before, drive.Housing, len(doc.Objects) - count, drive.Visibility]
    FreeCAD.closeDocument(doc.Name)

    facts["no torque"] = press("New gearbox", {})
    press("New gearbox", {"ratio": 15, "torque_nm": "8", "input": "nema23"})
    drive = FreeCAD.ActiveDocument.Objects[0]
    press("Edit the design")
    facts["sized"] = wait()
    widget("pages").setCurrentIndex(1)
    enter({"ratio": "21", "torque_nm": "30"})
    widget("size").click()
    facts["sized again"] = wait()
    picture("duty")
    finish("Ok")
    facts["resized"] = [drive.Label, drive.HousingInput, drive.isValid(), volumes(drive)["ring"]]
    press("Save", "sized.toml")
    FreeCAD.closeDocument(FreeCAD.ActiveDocument.Name)

    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Units").SetInt("UserSchema", 3)
    FreeCAD.Units.setSchema(3)  # inches
    press("Open", "models/sphere-4.toml")
    FreeCAD.Units.setSchema(3)
    drive = FreeCAD.ActiveDocument.Objects[0]
    cam = select("Outer cam")
    before = cam.Shape.Volume
    cam.ViewObject.Proxy.doubleClicked(cam.ViewObject)
    wait()
    facts["in inches"] = [widget("drive.element_diameter").text(), enter({"outer_cam.thickness": "0.125"})]
    picture("sphere")
    finish("Ok")
    facts["sphere"] = [drive.OuterCamThickness.Value, cam.Shape.Volume != before]
    press("Edit the design")
    wait()
    FreeCAD.closeDocument(FreeCAD.ActiveDocument.Name)
    facts["closes with its document"] = wait() is None or enter({"outer_cam.thickness": "0.1"}) is None
