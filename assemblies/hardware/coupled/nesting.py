"""Which tubes, drums and webs join the members of coupled sets, so that no two of them cross.

In half of a section, each set shows its members to the gap under it and to the gap over it, from
the axis outward. A shaft may also pass a set, inside its sun or outside its ring. In each gap the
links are then chords of one loop: out along the set below, across the outside, and back in along
the set above. The shafts nest if no chords of different shafts cross.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from math import comb
from typing import NamedTuple

PASSES = ("inner", "outer")
MOST_PASSES = 2
"""The most passes inside one sun, outside one ring, and in all beyond the unavoidable ones."""

MOST_LAYOUTS = 20_000
"""One more pass is tried if there are no more ways than this to place it."""

OFF_END = {"output": 2.5, "input": 0.6}
"""What it costs, in passes, when such a shaft ends in a disc and not at an end of the frame."""


class SetMember(NamedTuple):
    """A sun, a carrier or a ring of a set, or an `inner` or `outer` pass of one."""

    set: int
    kind: str
    shaft: str
    name: str = ""


OUTSIDE, END = SetMember(-1, "outside", ""), SetMember(-1, "end", "")


class Faces(NamedTuple):
    """The members that a set shows, from the axis outward."""

    lower: tuple[SetMember, ...]
    upper: tuple[SetMember, ...]


class JoiningWeb(NamedTuple):
    """A web that joins members of one shaft in the gap under set number `gap`."""

    gap: int
    shaft: str
    below: tuple[SetMember, ...]
    above: tuple[SetMember, ...]
    is_disc: bool
    is_end: bool


class Nest(NamedTuple):
    sets: tuple[Faces, ...]
    webs: tuple[JoiningWeb, ...]


class _Chord(NamedTuple):
    gap: int
    shaft: str
    ends: tuple[int, int]


def _members(faces: Faces) -> list[SetMember]:
    return list(dict.fromkeys((*faces.lower, *faces.upper)))


def _loops(sets: Sequence[Faces]) -> list[list[SetMember]]:
    """Return the members around each gap. The outermost gaps face an end of the frame."""
    below, above = [(END,), *(faces.upper for faces in sets)], [*(f.lower for f in sets), (END,)]
    return [[*under, OUTSIDE, *over[::-1]] for under, over in zip(below, above, strict=True)]


def _chords(loops: list[list[SetMember]], first: SetMember, second: SetMember) -> list[_Chord]:
    return [
        _Chord(gap, first.shaft, (min(ends), max(ends)))
        for gap, loop in enumerate(loops)
        if first in loop and second in loop
        for ends in [(loop.index(first), loop.index(second))]
    ]


def _cross(one: _Chord, other: _Chord) -> bool:
    (a, b), (c, d) = sorted((one.ends, other.ends))
    return one.gap == other.gap and one.shaft != other.shaft and a < c < b < d


def _touch(one: _Chord, other: _Chord) -> bool:
    """Whether two chords of one shaft in one gap share an end, or cross."""
    (a, b), (c, d) = sorted((one.ends, other.ends))
    meet = bool({a, b} & {c, d}) or a < c < b < d
    return one.gap == other.gap and one.shaft == other.shaft and meet


def _uncrossed(
    choices: Sequence[Sequence[_Chord]], chosen: tuple[_Chord, ...] = ()
) -> tuple[_Chord, ...] | None:
    """Return one chord from each choice so that none cross, or None."""
    if len(chosen) == len(choices):
        return chosen
    for chord in choices[len(chosen)]:
        is_free = not any(_cross(chord, other) for other in chosen)
        if is_free and (found := _uncrossed(choices, (*chosen, chord))) is not None:
            return found
    return None


def _linked(sets: Sequence[Faces], ports: Sequence[str], ends: tuple[str, str]) -> Nest | None:
    """Return a nest with each shaft in one piece and a way out for each port, or None."""
    loops, by_shaft, choices = _loops(sets), dict[str, list[SetMember]](), []
    for member in (member for faces in sets for member in _members(faces)):
        if earlier := by_shaft.setdefault(member.shaft, []):
            choices.append([chord for other in earlier for chord in _chords(loops, member, other)])
        earlier.append(member)
    for port in ports:
        way_out = END if port in ends else OUTSIDE
        ways = [chord for member in by_shaft[port] for chord in _chords(loops, member, way_out)]
        choices.append([c for c in ways if port not in ends or ends[c.gap > 0] == port])
    chords = _uncrossed(sorted(choices, key=len))
    if chords is None:
        return None
    used = {loops[chord.gap][end] for chord in chords for end in chord.ends}
    webs = tuple(_webs(loops, chords))
    sides = [(m in w.below, m) for w in webs for m in (*w.below, *w.above)]
    passes = (m for m in used if m.kind in PASSES)
    # A pass that is joined at one end only leads nowhere.
    passes_connect = all((True, m) in sides and (False, m) in sides for m in passes)
    return Nest(tuple(sets), webs) if passes_connect else None


def _webs(loops: list[list[SetMember]], chords: Sequence[_Chord]) -> Iterator[JoiningWeb]:
    """Yield a web for each group of chords that touch."""
    groups: list[list[_Chord]] = []
    for chord in chords:
        touching = [group for group in groups if any(_touch(other, chord) for other in group)]
        merged = [chord, *(other for group in touching for other in group)]
        groups = [*(group for group in groups if group not in touching), merged]
    for group in groups:
        gap, shaft, _ = group[0]
        ends = sorted({end for chord in group for end in chord.ends})
        members = [loops[gap][end] for end in ends]
        below = tuple(m for m in members if m.set == gap - 1 and m.shaft)
        above = tuple(m for m in members if m.set == gap and m.shaft)
        yield JoiningWeb(gap, shaft, below, above, OUTSIDE in members, END in members)


def _with_passes(sets: Sequence[Faces], passes: Sequence[SetMember]) -> Iterator[list[Faces]]:
    """Yield the sets with these passes added, in every order in which they can nest."""
    slots = product(range(len(sets)), PASSES)
    places = [[m for m in passes if (m.set, m.kind) == slot] for slot in slots]
    if max(map(len, places)) <= MOST_PASSES:
        for orders in product(*map(permutations, places)):
            yield [
                Faces(*((*inner, *face, *outer) for face in faces))
                for faces, inner, outer in zip(sets, orders[::2], orders[1::2], strict=True)
            ]


def nests(
    sets: Sequence[Faces], ports: Sequence[str], inputs: Sequence[str], outputs: Sequence[str]
) -> Iterator[Nest]:
    """Yield layouts, simplest first, preferring an input below and an output on top."""
    sets_of: dict[str, set[int]] = {}
    for member in (member for faces in sets for member in _members(faces)):
        sets_of.setdefault(member.shaft, set()).add(member.set)
    skipped = [
        (n, shaft)
        for shaft, own in sets_of.items()
        for n in range(min(own), max(own))
        if n not in own
    ]
    possible = [
        SetMember(n, kind, shaft)
        for n, kind, shaft in product(range(len(sets)), PASSES, sets_of)
        if (n, shaft) not in skipped
    ]
    ways = [(a, b) for a, b in product((*inputs, ""), (*outputs, "")) if a != b or not a]
    costs = {(a, b): OFF_END["input"] * (not a) + OFF_END["output"] * (not b) for a, b in ways}
    plans = sorted(product(range(MOST_PASSES + 1), ways), key=lambda plan: plan[0] + costs[plan[1]])
    if 2 ** len(skipped) * comb(len(possible), MOST_PASSES + 1) <= MOST_LAYOUTS:
        plans.append((MOST_PASSES + 1, ways[0]))
    for extra, ends in plans:
        routes = product(PASSES, repeat=len(skipped))
        for kinds, more in product(routes, combinations(possible, extra)):
            passes = [
                SetMember(n, kind, shaft) for (n, shaft), kind in zip(skipped, kinds, strict=True)
            ]
            for faces in _with_passes(sets, [*passes, *more]):
                if nest := _linked(faces, ports, ends):
                    yield nest
