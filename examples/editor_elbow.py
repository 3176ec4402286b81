"""A robot's elbow: a planetary set with a ring, an arm and a case of our own, checked in motion.

Set STOP to 60, and the check refuses it: the arm would meet its stop within the travel.
"""

import cadquery as cq

import epicycle as ep

STOP = 120  # degrees

train = ep.planetary(
    sun=18, planet=18, width=8, bore={"sun": 5, "planet": 5.2}, material="pla", travel=[-90, 90]
)
planets = [
    child.loc.toTuple()[0][:2] for child in ep.assembly(train).children if "planet" in child.name
]

# The ring gets ears. It is changed as ep.solid gives it, and goes back under its name.
bolts = [(0, 36), (0, -36)]
ears = cq.Workplane().pushPoints(bolts).rect(10, 14).extrude(8)
ears = ears.cut(cq.Workplane().pushPoints(bolts).circle(1.7).extrude(8))
ring = cq.Workplane(obj=ep.solid(train, "ring")).union(ears)

# New parts are drawn where they stand in the assembly, and name the shaft that they move with.
hub = cq.Workplane().workplane(offset=8.5).circle(24).extrude(5)
arm = hub.union(cq.Workplane().workplane(offset=8.5).center(50, 0).rect(100, 14).extrude(5))
arm = arm.union(cq.Workplane().workplane(offset=0.5).pushPoints(planets).circle(2.5).extrude(8))

case = cq.Workplane().workplane(offset=-4.5).circle(55).circle(4).extrude(4)
case = case.union(cq.Workplane().workplane(offset=-0.5).pushPoints(bolts).rect(10, 8).extrude(0.5))
stop = cq.Workplane().workplane(offset=-0.5).center(50, 0).circle(3).extrude(14)
case = case.union(stop.rotate((0, 0, 0), (0, 0, 1), STOP))

elbow = ep.with_part(train, "ring", ring)
elbow = ep.with_part(elbow, "arm", arm, shaft="carrier")
elbow = ep.with_part(elbow, "case", case, shaft="frame")

show_object(ep.assembly(elbow, angle=180), name="elbow")
