"""Saving a project file with the comments and the layout that it has."""

import hashlib
import io
import re
import shutil
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import count
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, CommentedMap, CommentedSeq, YAMLError

import gridwind
from gridwind.app.folder import scratch_file
from gridwind.app.forms import Keys

_COMMENT = re.compile(r"(?:^|\s)(#.*\S)", re.MULTILINE)


def revision(path: Path) -> str:
    """Changes with the file, so that a save does not undo what an editor wrote meanwhile."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


def save_keys(keys: Keys, path: Path) -> Path | None:
    """Write the keys. Where comments or layout cannot stay, a backup is made, and its path returned."""
    earlier = path.read_bytes() if path.exists() else b""
    saved = gridwind.read_project_keys(path) if earlier else {}
    if keys == saved:
        return None
    with scratch_file(path.parent) as temporary:
        line_end, backup = "\r\n" if b"\r\n" in earlier else "\n", None
        if not (is_edited := _write_edited(earlier, saved, keys, temporary, line_end)):
            temporary.write_text(_dump(_styled(keys)), "utf-8", newline=line_end)
        comments = _COMMENT.findall(earlier.decode("utf-8-sig", "replace"))
        written = temporary.read_text("utf-8")
        if earlier and not (is_edited and all(comment in written for comment in comments)):
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            backup = next(name for name in names if not name.exists() and not name.is_symlink())
            backup.write_bytes(earlier)
        if earlier:
            shutil.copymode(path, temporary)
        temporary.replace(path)
    return backup


def _write_edited(earlier: bytes, saved: Keys, keys: Keys, path: Path, line_end: str) -> bool:
    """False if the result does not read back as `keys`, as when one of two uses of an anchor changes."""
    with suppress(YAMLError, ValueError, LookupError, TypeError):
        document = _yaml().load(earlier.decode("utf-8-sig").replace("\r\n", "\n"))
        path.write_text(_dump(_edit(document, saved, keys)), "utf-8", newline=line_end)
        return gridwind.read_project_keys(path) == keys
    return False


def _edit(node: Any, old: Any, new: Any) -> Any:
    """Make `node`, which reads as `old`, read as `new`, touching only what differs."""
    if isinstance(node, dict) and isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - new.keys():
            del node[key]
        for key, value in new.items():
            if key not in old or old[key] != value:
                node[key] = _edit(node.get(key), old.get(key), value)
        return node
    if isinstance(node, list) and isinstance(old, list) and isinstance(new, list):
        matcher = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), autojunk=False)
        for change, start, end, new_start, new_end in reversed(matcher.get_opcodes()):
            if change != "equal":
                _replace(node, start, old[start:end], new[new_start:new_end])
        return node
    return _styled(new)


def _replace(node: list, start: int, old: list, new: list) -> None:
    for _ in old[len(new) :]:
        del node[start + len(new)]
    for offset, item in enumerate(new):
        if offset < len(old):
            node[start + offset] = _edit(node[start + offset], old[offset], item)
        else:
            node.insert(start + offset, _styled(item))


def _styled(value: Any) -> Any:
    """Lists of numbers go on one line."""
    if isinstance(value, dict):
        return CommentedMap({key: _styled(item) for key, item in value.items()})
    if not isinstance(value, list):
        return value
    items = CommentedSeq(map(_styled, value))
    if all(isinstance(item, int | float) for item in value):
        items.fa.set_flow_style()
    return items


def _yaml() -> YAML:
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 10_000
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _dump(document: Any) -> str:
    _yaml().dump(document, text := io.StringIO())
    return text.getvalue()
