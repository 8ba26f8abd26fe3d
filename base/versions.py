"""Refuse stored data whose layout only a later gramlog knows."""

from gramlog.base.errors import GramlogError, Place


def require_known_version(
    what: str, version: object, latest: int, place: Place | None = None
) -> None:
    if version not in range(1, latest + 1):
        raise GramlogError(
            f"this {what} has version {version!r} of its format, and this gramlog reads up to "
            f"version {latest}; upgrade gramlog",
            place,
        )
