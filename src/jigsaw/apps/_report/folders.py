"""Takes the user's folders out of what the report says, since the file gets shared. summary.json keeps them."""

import re
from collections.abc import Iterable

_SEPARATOR = re.compile(r"[/\\]")
_SUFFIX = r"\.[A-Za-z]\w{0,7}(?=[\s,;:)'\"]|\.?$)"
_SLASH = r"[/\\](?!(?:s\^?2?|s²|h|min)(?:[\s,;)]|$))"  # not that of m/s or km/h
# A folder's name may hold spaces, so it runs up to a separator, unless a file's name or the clause ends first.
_FOLDER = rf"(?:(?!{_SUFFIX}|[;:] |\.\.\.,)[^/\\])*{_SLASH}"
_FILE_AHEAD = rf"(?=(?:(?![;:] )[^/\\])*?{_SUFFIX})"
_WORD_START = r"(?<![^\s('\"])"
_FROM_A_ROOT = rf"{_WORD_START}(?:[A-Za-z]:|~|\.\.?)?[/\\](?=\S)(?:{_FOLDER})*"
_LEFT_OUT = rf"^(Left out[^:]*: (?:cannot read )?+)(?:{_FOLDER})+{_FILE_AHEAD}"
_RELATIVE = rf"{_WORD_START}[^\s/\\('\"]+{_SLASH}(?:{_FOLDER})*{_FILE_AHEAD}"
_CUT_SHORT = r"(?<=[/\\])[^/\\]*?\.\.\.(?=, | and \d|; |$)"  # by `listing`, perhaps within a folder's name
_LINK = r"(?s)^(Left out: )?.*(?= is a (?:link to|pipe or device))"  # it may well lead to a folder


def file_name(path: str) -> str:
    return _SEPARATOR.split(path)[-1]


def without_folders(texts: Iterable[str], paths: Iterable[str]) -> list[str]:
    """Cut each path in `texts` down to its file's name. The folders of `paths` are known whatever they are called."""
    parents = {path.removesuffix(file_name(path)) for path in paths}
    folders = {parent[: separator.end()] for parent in parents for separator in _SEPARATOR.finditer(parent)}
    longest = max(map(len, folders), default=0)
    return list(dict.fromkeys(_shortened(text, folders, longest) for text in texts))


def _shortened(text: str, folders: set[str], longest: int) -> str:
    text = re.sub(_LINK, lambda found: "Left out: an entry" if found[1] else "An entry", text)
    if not _SEPARATOR.search(text):
        return text
    text = _rooted(text, folders, longest)
    text = re.sub(_CUT_SHORT, "...", text)
    text = re.sub(_FROM_A_ROOT, "", text)
    text = re.sub(_LEFT_OUT, r"\1", text)
    return re.sub(_RELATIVE, "", text)


def _rooted(text: str, folders: set[str], longest: int) -> str:
    """Put a bare "/" for each of `folders`, which marks the start of a path that may go on through others."""
    ends = [separator.end() for separator in _SEPARATOR.finditer(text)]
    kept = []
    done = 0
    for word in re.finditer(rf"{_WORD_START}\S", text):
        start = word.start()
        known = [end for end in ends if start < end <= start + longest and text[start:end] in folders]
        if known and start >= done:
            kept += [text[done:start], "/"]
            done = known[-1]
    return "".join([*kept, text[done:]])
