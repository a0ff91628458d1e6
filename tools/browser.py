"""Find a Chromium for the browser tests; run as a script, install one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge")
_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


def find(playwright: Playwright) -> str | None:
    candidates = [
        os.environ.get("CHROMIUM"),
        *map(shutil.which, _NAMES),
        *_PLACES,
        playwright.chromium.executable_path,
    ]
    return next((path for path in candidates if path and Path(path).is_file()), None)


def launch(playwright: Playwright) -> Browser:
    """It reaches loopback alone, and has WebGL in software, for machines with no graphics card."""
    return playwright.chromium.launch(
        executable_path=find(playwright),
        args=[
            *_QUIET,
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--no-proxy-server",
            "--enable-unsafe-swiftshader",
        ],
    )


def install() -> None:
    ways = [[[sys.executable, "-m", "playwright", "install", "chromium"]]]
    # Only as root: a test command should not ask for a password.
    if sys.platform == "linux" and os.geteuid() == 0 and shutil.which("apt-get"):
        ways.insert(0, [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", "chromium"]])
        ways[1][0].append("--with-deps")
    with sync_playwright() as playwright:
        for commands in ways:
            if find(playwright):
                return
            for command in commands:
                subprocess.call(command, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
        if not find(playwright):
            sys.exit("No browser could be installed. Install Chromium or Chrome, or name one in CHROMIUM.")


if __name__ == "__main__":
    install()
