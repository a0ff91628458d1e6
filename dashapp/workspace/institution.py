"""The name and logo on a workspace's briefings."""

from pathlib import Path

from compute.atomic import write_file
from dashapp.access import need_editor
from dashapp.workspace import Workspace

_LONGEST_NAME = 160


def _folder() -> Path:
    return Workspace.current().folder / ".institution"


def name() -> str:
    return path.read_text(encoding="utf-8") if (path := _folder() / "name.txt").is_file() else ""


def logo() -> bytes | None:
    return path.read_bytes() or None if (path := _folder() / "logo.png").is_file() else None


def set_name(text: str) -> None:
    _keep("name.txt", " ".join(text.split())[:_LONGEST_NAME].encode())


def set_logo(png: bytes) -> None:
    """An empty one removes it."""
    _keep("logo.png", png)


def _keep(file: str, content: bytes) -> None:
    need_editor()
    _folder().mkdir(exist_ok=True)
    write_file(_folder() / file, content)
