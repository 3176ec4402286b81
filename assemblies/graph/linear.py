"""Exact elimination on sparse rows, over the rationals and over the integers.

Floats would not do: a ratio of 10,000 is the difference of two nearly equal
products, and whether a train is locked or a loop closes is a matter of rank.
"""

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Number = TypeVar("Number", int, Fraction)


def _add(row: dict[Key, Number], other: Mapping[Key, Number], factor: Number) -> None:
    for key, value in other.items():
        if total := row.get(key, 0) + factor * value:
            row[key] = total
        else:
            row.pop(key, None)


def eliminate(
    rows: Iterable[Mapping[Key, int | Fraction]], given: Container[Key] = ()
) -> tuple[dict[Key, dict[Key, Fraction]], list[dict[Key, Fraction]]]:
    """Solve rows that each sum to zero.

    Returns each determined unknown as a combination of `given` symbols and of the
    unknowns that stay free, and the conditions that the rows put on `given` alone.
    """
    solved: dict[Key, dict[Key, Fraction]] = {}
    order: dict[Key, int] = {}
    conditions = []
    for source in rows:
        row = {key: Fraction(value) for key, value in source.items() if value}
        while known := [key for key in row if key in solved]:
            earliest = min(known, key=order.__getitem__)
            _add(row, solved[earliest], row.pop(earliest))
        unknown = [key for key in row if key not in given]
        if unknown:
            scale = -row.pop(unknown[0])
            order[unknown[0]] = len(order)
            solved[unknown[0]] = {key: value / scale for key, value in row.items()}
        elif row:
            conditions.append(row)
    for row in reversed(solved.values()):
        for key in [key for key in row if key in solved]:
            _add(row, solved[key], row.pop(key))
    return solved, conditions


def triangulate(
    rows: Iterable[tuple[Mapping[Key, int], Fraction]], columns: Sequence[Key]
) -> tuple[list[tuple[Key, dict[Key, int], Fraction]], list[tuple[dict[Key, int], Fraction]]]:
    """Hermite's elimination of `columns`, in that order, from rows `terms ≡ constant (mod 1)`.

    Only whole multiples of rows are added, so no solution is gained or lost.
    Returns the pivot rows, and the rows in which none of `columns` is left.
    """
    waiting = [(dict(terms), constant) for terms, constant in rows]
    pivots = []
    for column in columns:
        active = [row for row in waiting if column in row[0]]
        waiting = [row for row in waiting if column not in row[0]]
        while len(active) > 1:
            (least, offset), *others = sorted(active, key=lambda row: abs(row[0][column]))
            active = [(least, offset)]
            for terms, constant in others:
                times = terms[column] // least[column]
                _add(terms, least, -times)
                reduced = terms, (constant - times * offset) % 1
                (active if column in terms else waiting).append(reduced)
        pivots += [(column, *row) for row in active]
    return pivots, waiting


def connected(nodes: Iterable[Key], links: Iterable[Iterable[Key]]) -> list[list[Key]]:
    """The nodes in groups that `links` join, all in their first order."""
    groups = {node: [node] for node in nodes}
    order = {node: index for index, node in enumerate(groups)}
    for first, *others in links:
        for other in others:
            if groups[other] is not groups[first]:
                groups[first] += groups[other]
                groups.update(dict.fromkeys(groups[other], groups[first]))
    distinct = {id(group): group for group in groups.values()}
    return [sorted(group, key=order.__getitem__) for group in distinct.values()]
