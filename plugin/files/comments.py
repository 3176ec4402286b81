"""Keeping each comment of a design file with the key that it is about, when the file is changed."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from .toml_text import comment_on


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def _subject(line: str) -> str:
    """Return what stays of a line when its value changes."""
    return line.removesuffix(comment_on(line)).partition("=")[0].strip()


def _paragraphs(text: str) -> list[list[str]]:
    """Split text into paragraphs: a line of TOML with the blank lines and comments above it. The
    last paragraph holds the trailing comments, and ends in an empty line."""
    paragraphs: list[list[str]] = [[]]
    for line in text.rstrip("\n").split("\n"):
        paragraphs[-1].append(line)
        if line.strip() and not _is_comment(line):
            paragraphs.append([])
    paragraphs[-1].append("")
    return paragraphs


def _remarks(lines: Sequence[str]) -> Iterator[str]:
    """Yield a removed paragraph as comments, if it had any comment."""
    if any(map(comment_on, lines)):
        for line in filter(None, map(str.strip, lines)):
            yield line if _is_comment(line) else f"# {line}"


def with_comments(changed: str, source: str) -> str:
    """Return the `changed` text with the comments of its `source`, each over or beside the line
    where it stood. Those of lines that are gone move to the end, with what they were about."""
    (*before, ending), after = _paragraphs(source), _paragraphs(changed)[:-1]
    was_about, is_about = ([_subject(each[-1]) for each in side] for side in (before, after))
    matcher = SequenceMatcher(None, was_about, is_about, autojunk=False)
    earlier = {
        new + step: old + step
        for old, new, size in matcher.get_matching_blocks()
        for step in range(size)
    }
    lines: list[str] = []
    for index, (*_, line) in enumerate(after):
        *above, was = before[earlier[index]] if index in earlier else [""]
        if index not in earlier and lines and line.startswith("["):
            above = [""]
        if (remark := comment_on(was)) != comment_on(line):
            line = f"{line.removesuffix(comment_on(line)).rstrip()} {remark}".rstrip()
        lines += [*above, line]
    gone = (each for index, each in enumerate(before) if index not in earlier.values())
    moved = [remark for paragraph in gone for remark in _remarks(paragraph)]
    if before and len(before) - 1 not in earlier.values():  # its last comments have lost their key
        moved, ending = [*moved, *_remarks(ending)], [""]
    return "\n".join([*lines, *ending, *moved, *[""] * bool(moved)])
