"""Learn where the book is hosted from the build's environment, so that a fork needs no edit."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from sphinx.errors import ConfigError

# An https, ssh or scp-like address, or a bare owner/name. Only those two parts are kept, because
# a remote's address may hold a password.
NAME = r"(?P<name>[\w-]+/[\w.-]+?)(?:\.git)?/?"
ADDRESS = re.compile(rf"(?:\w+://)?(?:[^@/]+@)?(?:www\.|ssh\.)?github\.com(?::\d+/|[:/]){NAME}")


@dataclass(frozen=True)
class Repository:
    """A repository on GitHub, the one host that both Binder and Colab can open."""

    name: str
    #: The branch whose notebooks/ folder Colab opens.
    colab_branch: str

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"

    def binder(self, path: str) -> str:
        page = quote(f"lab/tree/{path}")
        return f"https://mybinder.org/v2/gh/{self.name}/HEAD?urlpath={page}"

    def colab(self, path: str) -> str:
        file = quote(f"{self.colab_branch}/{path}")
        return f"https://colab.research.google.com/github/{self.name}/blob/{file}"


def _git(root: Path, *arguments: str) -> str:
    """Ask the book's own repository, and not one that it happens to be unpacked in."""
    if not (root / ".git").exists():
        return ""
    try:
        result = subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True)
    except FileNotFoundError:
        return ""
    return result.stdout.strip()


def _named(root: Path) -> re.Match[str] | None:
    if chosen := os.environ.get("KURAWIDGETS_REPOSITORY"):
        found = ADDRESS.fullmatch(chosen) or re.fullmatch(NAME, chosen)
        if not found and chosen != "none":
            raise ConfigError("Set KURAWIDGETS_REPOSITORY to OWNER/NAME on GitHub, or to none.")
        return found
    if name := os.environ.get("GITHUB_REPOSITORY"):
        server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
        return ADDRESS.fullmatch(f"{server}/{name}")
    return ADDRESS.fullmatch(_git(root, "config", "--get", "remote.origin.url"))


def find_repository(root: Path) -> Repository | None:
    """The repository named by the author, else by GitHub Actions, else by the git remote."""
    found = _named(root)
    if found is None:
        return None
    default = _git(root, "symbolic-ref", "--short", "refs/remotes/origin/HEAD")
    branch = os.environ.get("KURAWIDGETS_COLAB_BRANCH") or default.removeprefix("origin/")
    return Repository(found["name"], branch or "main")


def find_site() -> str | None:
    """The address at which this build will be published, if it has been told."""
    return os.environ.get("KURAWIDGETS_SITE") or None
