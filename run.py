"""Set everything up in `.venv`, then open the dashboard or run the checks. It needs only Python 3.11+.

python3 run.py [ARGUMENTS]       the same as `sismoscopio [ARGUMENTS]`
python3 run.py test [ARGUMENTS]  ruff, mypy and pytest; with arguments, only pytest
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(requirements: str) -> None:
    """Only when the file has changed, so that later starts need no internet."""
    if not Path(PYTHON).exists():
        try:
            venv.create(ENVIRONMENT, with_pip=True)
        except (subprocess.CalledProcessError, SystemExit):
            shutil.rmtree(ENVIRONMENT, ignore_errors=True)
            sys.exit("Python cannot make an environment. On Debian or Ubuntu, install python3-venv.")
    stamp = ENVIRONMENT / f"{requirements}.installed"
    wanted = hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        print(f"Installing {requirements} into .venv; this takes a minute or two.", file=sys.stderr)
        must(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements)
        stamp.write_text(wanted)


def must(*command: str) -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)


def test(arguments: list[str]) -> None:
    install("requirements-dev.txt")
    install("requirements-celery.txt")
    must(PYTHON, "-m", "tools.browser")
    must(PYTHON, "-m", "tools.team")
    if not arguments:
        must(PYTHON, "-m", "ruff", "check", ".")
        must(PYTHON, "-m", "ruff", "format", "--check", ".")
        must(PYTHON, "-m", "mypy")
    must(PYTHON, "-m", "pytest", *(arguments or ["-n", "2", "--dist", "loadfile"]))


def sismoscopio(arguments: list[str]) -> None:
    """In the user's own folder, so that their relative paths hold."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [PYTHON, "-P", "-m", "dashapp", *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Sismoscopio needs Python 3.11 or later.")
    install("requirements.txt")
    if sys.argv[1:2] == ["test"]:
        test(sys.argv[2:])
    else:
        if os.environ.get("SISMOSCOPIO_BROKER") or any(each.startswith("--broker") for each in sys.argv):
            install("requirements-celery.txt")
        sismoscopio(sys.argv[1:])
