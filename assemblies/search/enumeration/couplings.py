"""The fourteen ways to couple two planetary sets, and the gearboxes that they make.

A coupled train has two degrees of freedom, so its shafts lie along a lever: hold
one, and the others turn in proportion to their distances from it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations
from typing import TypeAlias

from epicycle.profiles.involute import Real

MEMBERS = ("sun", "ring", "carrier")

Set: TypeAlias = Real
"""The teeth of sun, planet and ring: three numbers, or three rows."""


@dataclass(frozen=True)
class Coupling:
    joints: tuple[tuple[str, str], ...]
    """The members of the first set, each with the member of the second that it is fixed to."""
    planets: str | None = None
    """How planets on a common carrier are joined: "stepped" or "meshing"."""

    def __str__(self) -> str:
        joints = ", ".join(f"{first}1+{second}2" for first, second in self.joints)
        return f"{joints}, {self.planets} planets" if self.planets else joints

    def shaft(self, member: str, number: int) -> str:
        for first, second in self.joints:
            if member == (first, second)[number - 1]:
                return "carrier" if self.planets else f"{first}1_{second}2"
        return f"{member}{number}"

    def lever(self, first: Set, second: Set) -> dict[str, Real]:
        """Return each shaft's place on the lever."""
        own, other = (
            {"sun": -planet / sun, "ring": planet / ring, "carrier": 0 * sun}
            for sun, planet, ring in (first, second)
        )
        if self.planets:
            scale, offset = 1 if self.planets == "stepped" else -first[1] / second[1], 0
        else:
            (a, b), (c, d) = self.joints
            scale = (own[a] - own[c]) / (other[b] - other[d])
            offset = own[a] - scale * other[b]
        places = {self.shaft(member, 1): place for member, place in own.items()}
        for member, place in other.items():
            places.setdefault(self.shaft(member, 2), scale * place + offset)
        return places

    def ratios(self, first: Set, second: Set) -> Iterator[tuple[str, str, str, Fraction | None]]:
        """Yield each choice of input, output and held shaft with its ratio; None if the output
        stands still."""
        exact = [tuple(map(Fraction, teeth)) for teeth in (first, second)]
        places = self.lever(*exact)
        for held in places:
            for source, load in combinations([name for name in places if name != held], 2):
                arm = places[load] - places[held]
                yield source, load, held, (places[source] - places[held]) / arm if arm else None


def couplings() -> list[Coupling]:
    """Return twelve couplings of simple sets joined at two members, and two on a common carrier."""
    found: dict[frozenset[tuple[str, str]], Coupling] = {}
    for own in combinations(MEMBERS, 2):
        for other in permutations(MEMBERS, 2):
            joints = tuple(zip(own, other, strict=True))
            swapped = frozenset((second, first) for first, second in joints)
            if swapped not in found:
                found[frozenset(joints)] = Coupling(joints)
    on_one_carrier = (Coupling((("carrier", "carrier"),), how) for how in ("stepped", "meshing"))
    return [*found.values(), *on_one_carrier]
