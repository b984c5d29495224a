"""Putting files in place whole, or not at all."""

import secrets
import stat
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain, count
from pathlib import Path

from sparewise.errors import SparewiseError


def save_files(writers: Mapping[Path, Callable[[Path], object]], inputs: Iterable[Path] = ()) -> None:
    """Each writer fills a temporary file. Only when all have finished do those replace their targets."""
    for target in writers:
        if target.is_dir():
            raise SparewiseError(f"{target} is a folder: choose another name for the result.")
        if target.exists() and not target.stat().st_mode & stat.S_IWUSR:
            raise SparewiseError(f"{target} is read-only, and was left as it is: choose another name for the result.")
        if target.exists() and any(target.samefile(file) for file in inputs if file.exists()):
            raise SparewiseError(f"{target} is part of the input, which is never changed: choose another --out.")
    tag = secrets.token_hex(4)
    drafts = {target: target.with_name(f".{target.name}.{tag}.new") for target in writers}
    try:
        for target, write in writers.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            write(drafts[target])
        _swap_in(drafts)
    except OSError as error:
        where = next(iter(writers)) if len(writers) == 1 else next(iter(writers)).parent
        raise SparewiseError(
            f"{where} could not be written ({error.strerror}): close it if it is open, or choose another place."
        ) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def save_contents(contents: Mapping[Path, bytes]) -> None:
    save_files({target: partial(Path.write_bytes, data=content) for target, content in contents.items()})


def unused_path(wanted: Path, is_taken: Callable[[Path], bool] = Path.exists) -> Path:
    """The name itself if it is free, else with (2), (3) and so on."""
    numbered = (wanted.with_stem(f"{wanted.stem} ({number})") for number in count(2))
    return next(path for path in chain([wanted], numbered) if not is_taken(path))


def _swap_in(drafts: Mapping[Path, Path]) -> None:
    earlier = {target: draft.with_suffix(".old") for target, draft in drafts.items() if target.exists()}
    try:
        for target, draft in drafts.items():
            if target in earlier:
                target.replace(earlier[target])
            draft.replace(target)
    except BaseException:
        for target in drafts:
            if target not in earlier:
                target.unlink(missing_ok=True)
            elif earlier[target].exists():
                earlier[target].replace(target)
        raise
    for kept in earlier.values():
        kept.unlink()
