"""A drive in a larger model, with or without a window. Each `check_…` gets a new document with one drive."""

import math
import traceback
from pathlib import Path

import FreeCAD
import Part
from FreeCAD import Placement, Rotation, Vector
from freecad.camtrack import (
    Refusal,
    add_display,
    add_drive,
    add_part,
    cut_track,
    export_gcode,
    inspect_scan,
    save_design,
)

ASIDE = Placement(Vector(200, 30, -5), Rotation(Vector(1, 0, 0), 90))
VERSION = int(FreeCAD.Version()[0])


def edit(obj, **values):
    for name, value in values.items():
        setattr(obj, name, value)
    obj.Document.recompute()
    assert_up_to_date(obj.Document)


def assert_up_to_date(doc):
    states = {each.Label: each.State for each in doc.Objects if {"Touched", "Invalid"} & set(each.State)}
    assert not states, states


def member(drive, part):
    return next(each for each in drive.Group if getattr(each, "Part", "") == part)


def volume(obj):
    return sum(solid.Volume for solid in Part.getShape(obj).Solids)


def height(obj):
    levels = [vertex.Z for vertex in obj.Shape.Vertexes]
    return max(levels) - min(levels)


def assert_close(found, expected, tolerance=1e-5):
    assert math.isclose(found, expected, rel_tol=tolerance, abs_tol=tolerance), (found, expected)


def world_shape(obj):
    shape = obj.Shape.copy()
    shape.Placement = obj.getGlobalPlacement()
    return shape


def sketch_on_top(doc, obj):
    """A sketch on the face at Z = 0 that looks up."""
    planes = [(i, face) for i, face in enumerate(obj.Shape.Faces, 1) if isinstance(face.Surface, Part.Plane)]
    number = max(planes, key=lambda each: each[1].CenterOfMass.z)[0]
    sketch = doc.addObject("Sketcher::SketchObject", "Sketch")
    setattr(sketch, "AttachmentSupport" if VERSION else "Support", [(obj, f"Face{number}")])
    sketch.MapMode = "FlatFace"
    return sketch


def check_a_copy_is_whole_and_its_own(doc, drive):
    whole = volume(drive)
    for target in (doc, FreeCAD.newDocument()):
        copy = target.copyObject(drive, True)
        target.recompute()
        assert_close(volume(copy), whole)
        assert "ratio 8" in copy.Label, copy.Label
        edit(copy, Width=20)
        assert_close(height(member(copy, "ring")), 20)
        assert_close(volume(drive), whole)


def check_step_export(doc, drive):
    import Import

    Import.export([drive], "drive.step")
    read = Part.read("drive.step")
    assert len(read.Solids) == 3 + 8
    assert_close(sum(solid.Volume for solid in read.Solids), volume(drive), 1e-4)


def check_a_link_follows(doc, drive):
    link = doc.addObject("App::Link", "Link")
    link.LinkedObject, link.Placement = drive, ASIDE
    before = volume(drive)
    edit(drive, Width=20)
    assert volume(drive) > 1.2 * before
    assert_close(volume(link), volume(drive))


def check_techdraw(doc, drive):
    page = doc.addObject("TechDraw::DrawPage", "Page")
    page.Template = doc.addObject("TechDraw::DrawSVGTemplate", "Template")
    view = doc.addObject("TechDraw::DrawViewPart", "View")
    page.addView(view)
    view.Source, view.Direction, view.CoarseView = [drive], Vector(0, 0, 1), True
    for diameter in (140, 150):
        drive.RingOuterDiameter = diameter
        doc.recompute()
        for _ in range(300):  # with a window, FreeCAD 1 projects in another thread
            edges = view.getVisibleEdges()
            drawn = Part.makeCompound(edges).BoundBox.XLength / view.Scale if edges else 0
            if abs(drawn - diameter) < 1 or not FreeCAD.GuiUp:
                break
            pause(0.1)
        assert_close(drawn, diameter, 1e-2)


def pause(seconds):
    from PySide import QtCore

    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec_()


def check_an_assembly(doc, drive):
    """Before FreeCAD 1, an assembly is a Part with links."""
    assembly = doc.addObject("Assembly::AssemblyObject" if VERSION else "App::Part", "Assembly")
    for x in (0, 300):
        link = assembly.newObject("App::Link", "Reducer")
        link.LinkedObject, link.Placement.Base = drive, Vector(x, 0, 0)
    edit(drive, Width=20)
    assert_close(volume(assembly), 2 * volume(drive))


def lower_rim(obj):
    shape = obj.Shape.copy()
    shape.Placement = Placement()
    circles = [(i, edge.Curve) for i, edge in enumerate(shape.Edges, 1) if type(edge.Curve) is Part.Circle]
    return f"Edge{max(circles, key=lambda each: (round(each[1].Radius, 6), -each[1].Center.z))[0]}"


def check_a_joint_stays_on_the_rim(doc, drive):
    """Only FreeCAD 1 has joints."""
    if not VERSION:
        return
    import JointObject

    assembly = doc.addObject("Assembly::AssemblyObject", "Assembly")
    joints = assembly.newObject("Assembly::JointGroup", "Joints")
    base, link = assembly.newObject("Part::Cylinder", "Base"), assembly.newObject("App::Link", "Reducer")
    base.Placement, link.LinkedObject = ASIDE, drive
    doc.recompute()
    JointObject.GroundedJoint(joints.newObject("App::FeaturePython", "Ground"), base)
    joint, ring = joints.newObject("App::FeaturePython", "Fixed"), member(drive, "ring")
    JointObject.Joint(joint, 0)
    ends = (f"Base.{lower_rim(base)}", f"Reducer.{ring.Name}.{lower_rim(ring)}")
    joint.Proxy.setJointConnectors(joint, [[assembly, [end, end]] for end in ends])
    for width, bolts in ((14, 7), (20, 3)):
        drive.Width, drive.RingBolts = width, bolts
        doc.recompute()
        assembly.solve()
        middle_of_rim = link.Placement.multVec(Vector(0, 0, -width))
        assert_close(middle_of_rim.distanceToPoint(ASIDE.Base), 0)


def check_it_moves_with_its_parent(doc, drive):
    parent = doc.addObject("App::Part", "Machine")
    parent.addObject(drive)
    edit(parent, Placement=ASIDE)
    edit(drive, Width=20)
    centre = world_shape(member(drive, "ring")).Solids[0].CenterOfMass
    assert centre.distanceToPoint(ASIDE.multVec(Vector(0, 0, -10))) < 0.5, centre


def check_a_body_on_a_member_follows(doc, drive):
    body, cage = doc.addObject("PartDesign::Body", "Body"), member(drive, "cage")
    body.BaseFeature = cage
    doc.recompute()
    edit(drive, Placement=ASIDE, InputAngle=80, Width=18)
    assert_close(volume(body), cage.Shape.Volume)
    for first, second in zip(world_shape(body).Vertexes, world_shape(cage).Vertexes):  # noqa: B905 - Python 3.8
        assert first.Point.distanceToPoint(second.Point) < 1e-6


def check_sketches_stay_on_top(doc, drive):
    single = add_part(doc, "models/ring-8.toml", "ring")
    for holder, ring in ((single, single), (drive, member(drive, "ring"))):
        sketch = sketch_on_top(doc, ring)
        if holder is drive:
            drive.addObject(sketch)
        changes = ({"RingBolts": 3}, {"RingBolts": 0}, {"Periods": 6}, {"RingBolts": 9, "Periods": 8})
        for change in (*changes, {"RingSection": "groove"}):
            edit(holder, **change)
            assert abs(sketch.Placement.Base.z) < 1e-9, (change, sketch.Placement)
            assert sketch.Placement.Rotation.multVec(Vector(0, 0, 1)).z > 0.999, (change, sketch.Placement)


def check_expressions_follow(doc, drive):
    box = doc.addObject("Part::Box", "Box")
    box.setExpression("Length", f"{drive.Name}.RingOuterDiameter")
    single = add_part(doc, "models/ring-8.toml", "ring")
    for holder in (drive, single):
        holder.setExpression("Width", "RingOuterDiameter / 5")
        ring = holder if holder is single else member(drive, "ring")
        for radius in (50, 55):
            edit(holder, Radius=radius)
            diameter = 2 * max(math.hypot(vertex.X, vertex.Y) for vertex in ring.Shape.Vertexes)
            assert diameter > 2 * radius + 12
            assert_close(height(ring), diameter / 5)
            assert_close(box.Shape.BoundBox.XLength, drive.RingOuterDiameter.Value)


def check_a_spreadsheet_drives_it(doc, drive):
    sheet = doc.addObject("Spreadsheet::Sheet", "Sizes")
    sheet.set("A1", "14 mm")
    doc.recompute()
    drive.setExpression("Width", "Sizes.A1")
    single = add_part(doc, drive, "ring")
    body = doc.addObject("PartDesign::Body", "Body")
    body.BaseFeature = member(drive, "ring")
    for width in (16, 19):
        sheet.set("A1", f"{width} mm")
        edit(drive)
        for obj in (member(drive, "ring"), single, body):
            assert_close(height(obj), width)


def check_the_label_and_header_follow_the_ratio(doc, drive):
    edit(drive, Periods=6)
    assert (drive.Label, drive.Ratio) == ("Radial drive, ratio 7", 7)
    export_gcode(drive, "seven.ngc", tolerance=0.05)
    assert "ratio 7" in Path("seven.ngc").read_text().lower()
    assert "ratio 8" not in Path("seven.ngc").read_text().lower()


def check_a_bad_value_is_marked_and_undone(doc, drive):
    before, status = volume(drive), drive.Status
    doc.openTransaction("edit")
    drive.Amplitude = 20
    doc.recompute()
    doc.commitTransaction()
    assert not drive.isValid() and "amplitude" in drive.Status, drive.Status
    assert_close(volume(drive), before)
    doc.undo()
    edit(drive)
    assert drive.Status == status


def check_undo_restores_the_shapes(doc, drive):
    before = volume(drive)
    doc.openTransaction("edit")
    edit(drive, Width=20)
    doc.commitTransaction()
    after = volume(drive)
    for step, expected in ((doc.undo, before), (doc.redo, after)):
        step()
        doc.recompute()
        assert_close(volume(drive), expected)


def check_a_member_gets_its_own_program(doc, drive):
    export_gcode(member(drive, "eccentric"), "eccentric.ngc", tolerance=0.05)
    assert "eccentric" in Path("eccentric.ngc").read_text().lower()[:400]
    try:
        export_gcode(member(drive, "elements"), "never.ngc")
    except Refusal as error:
        assert "elements" in str(error)
    assert not Path("never.ngc").exists()


def check_a_cage_is_inspected_on_its_datums(doc, drive):
    cage = member(drive, "cage")
    cloud = inspect_scan(cage, "cage.txt", "cage.html")
    assert cloud.Result[0].lower().startswith("pass"), cloud.Result
    for index in (0, 4000):
        distance = cage.Shape.Shells[0].distToShape(Part.Vertex(cloud.Points.Points[index]))[0]
        assert_close(distance, abs(cloud.Deviations[index]), 1e-3)
    edit(drive, InputAngle=40)
    assert_close(math.degrees(cloud.Placement.Rotation.Angle), 40 / 8)


def check_a_second_drive_stands_beside(doc, drive):
    second = add_drive(doc, "models/ring-8.toml")
    assert Part.getShape(second).BoundBox.XMin > Part.getShape(drive).BoundBox.XMax
    assert "ratio 8" in second.Label and second.Label != drive.Label


def check_a_track_in_a_body(doc, drive):
    body = doc.addObject("PartDesign::Body", "Body")
    blank = body.newObject("PartDesign::AdditiveCylinder", "Blank")
    blank.Radius, blank.Height, blank.Placement.Base = 80, 30, Vector(0, 0, -30)
    doc.recompute()
    cut_track(body, drive)
    for radius in (45, 50):
        edit(drive, Radius=radius, RingBolts=0, RingOuterDiameter=160)
        ring = member(drive, "ring").Shape
        assert_close(body.Shape.Volume, ring.Volume + math.pi * 80**2 * (30 - drive.Width.Value), 1e-4)
    small = doc.addObject("PartDesign::Body", "Small")
    small.newObject("PartDesign::AdditiveBox", "Block").Placement.Base = Vector(500, 0, 0)
    doc.recompute()
    try:
        cut_track(small, drive)
    except Refusal as error:
        assert "misses" in str(error)
    assert len(small.Group) == 1 and small.Tip == small.Group[0]


def check_section_and_explode(doc, drive):
    display = add_display(drive, section=True)
    edit(display, SectionAngle=180)
    ring = max(display.Shape.Solids, key=lambda solid: solid.BoundBox.XLength)
    assert_close(ring.Volume, member(drive, "ring").Shape.Volume / 2, 2e-2)
    display.Section, display.Explode = False, 100
    edit(drive, Width=20, Placement=ASIDE)
    assert_close(volume(display), volume(drive))
    assert display.Placement.Base == ASIDE.Base
    boxes = [each.BoundBox for each in display.Shape.transformed(ASIDE.inverse().toMatrix()).childShapes()]
    boxes.sort(key=lambda box: box.ZMin)
    assert len(boxes) == 4 and all(low.ZMax < high.ZMin for low, high in zip(boxes, boxes[1:]))  # noqa: B905, RUF007


def check_dowels_are_a_property_and_holes(doc, drive):
    ring = member(drive, "ring")
    faces = len(ring.Shape.Faces)
    edit(drive, RingDowels=2)
    assert len(ring.Shape.Faces) == faces + 2 and "ring.dowels" in drive.GivenKeys


def check_members_follow_the_keys(doc, drive):
    edit(drive, PlateDepth=4)
    before = {each.Part for each in drive.Group}
    edit(drive, EccentricBearing="auto")
    assert {each.Part for each in drive.Group} - before >= {"bearings"}
    save_design(drive, "bearing.toml")
    edit(drive, EccentricBearing="")
    assert {each.Part for each in drive.Group} == before


def main(facts):
    for name, check in globals().items():
        if name.startswith("check_"):
            doc = FreeCAD.newDocument()
            doc.UndoMode = 1
            try:
                check(doc, add_drive(doc, "models/ring-8.toml"))
                facts[name] = None
            except Exception:  # noqa: BLE001 - each is reported
                facts[name] = traceback.format_exc()
            for each in FreeCAD.listDocuments():
                FreeCAD.closeDocument(each)
