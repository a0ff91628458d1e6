"""The package, installed outside the checkout, serves its page and relocates."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.client import Client
from tools.dashboard import ROOT, serving

pytestmark = pytest.mark.install


def run(*command, **options):
    return subprocess.run(
        [str(part) for part in command], check=True, stdout=subprocess.PIPE, text=True, **options
    ).stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """New, so that a dependency missing from the package's own list shows."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    yield folder / ("Scripts" if os.name == "nt" else "bin")
    shutil.rmtree(folder)


def wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """Of a copy, so that changes not yet committed are tested too."""
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split(
        "\0"
    ):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        run(*git, *command)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_installed(visit, environment, tmp_path, source):
    pip = [environment / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    run(*pip, "uninstall", "--yes", "sismoscopio")
    run(*pip, "install", "--no-compile", source(tmp_path / "source"), cwd=tmp_path)
    program, away = environment / "sismoscopio", {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
    out = run(program, "relocate", "--example", "trinidad", "--json", cwd=tmp_path, env=os.environ | away)
    (tmp_path / "signal.py").write_text("raise SystemExit('a script of the user, imported by mistake')")
    command = [str(program), "--no-browser", "--port", "0"]
    with serving(tmp_path / "workspace", command=command, cwd=tmp_path, env=away) as server:
        dashboard = visit(server, "es-MX")
        dashboard.open("/relocate?extent=region")
        dashboard.run()
        expect(dashboard.page.locator("#relocate-headline")).to_contain_text(
            f"{json.loads(out)['relocated']:,} de 1,278 sismos"
        )
        expect(dashboard.page.locator("#map-after .imagelayer image")).to_have_count(1)
        dashboard.page.goto("about:blank")


@pytest.mark.skipif(os.name == "nt", reason="a Procfile is read by a POSIX shell")
def test_the_procfile_starts_the_server_only_with_a_password(tmp_path):
    command = ["sh", "-c", "exec " + (ROOT / "Procfile").read_text().splitlines()[0].removeprefix("web: ")]
    variables = {"PORT": "0", "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    unguarded = os.environ | variables | {"HOST": "", "SISMOSCOPIO_WORKSPACE": str(tmp_path)}
    refused = subprocess.run(command, cwd=ROOT, env=unguarded, capture_output=True, text=True, timeout=120)
    assert (refused.returncode, "needs a password" in refused.stderr) == (2, True)
    with serving(
        tmp_path,
        command=command,
        env=variables | {"HOST": "127.0.0.1", "SISMOSCOPIO_PASSWORD": "long enough"},
    ) as server:
        assert Client(server.url, "long enough").callbacks
