"""The travel model: where the person stayed, and how they travelled. docs/background/inference.md describes it.

`links` has a network judge the way between each two fixes. `cells` cuts the links wherever the other evidence changes,
and `costs` prices each state of each cell. The native decoder finds the cheapest sequence, `course` puts it on the map,
and `itinerary` divides it into stays and trips. `stream` holds these steps, for a live stream and for a whole
recording, to which `history` adds what the person's other days show.
"""
