"""What a user is told of a file that cannot be read."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from python_calamine import CalamineError

from sparewise.errors import SparewiseError

_SIGNS = (BadZipFile, CalamineError, ParseError, zlib.error, struct.error, LookupError, ValueError, EOFError)


def damaged(path: Path) -> SparewiseError:
    return SparewiseError(f"{path} is cut short, damaged or not a workbook: save or download it again.")


def password_protected(path: Path) -> SparewiseError:
    return SparewiseError(f"{path} is password-protected: open it, and save a copy without the password.")


@contextmanager
def refusing_damage(path: Path, *more_signs: type[Exception]) -> Iterator[None]:
    try:
        yield
    except SparewiseError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a class that cannot be imported.
        if isinstance(error, (*_SIGNS, *more_signs)) or type(error).__name__ == "PanicException":
            raise damaged(path) from None
        raise
