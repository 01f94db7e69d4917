"""Buttons that need the repository's address, which only the environment knows."""

import os

from sphinx.application import Sphinx
from sphinx.config import Config


def repository_url() -> str | None:
    """The address as GitHub Actions gives it, or None anywhere else."""
    name = os.environ.get("GITHUB_REPOSITORY")
    return f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}" if name else None


def switch_on_buttons(app: Sphinx, config: Config) -> None:
    """Add the source, issue and Binder buttons. Binder opens the commit that built the site."""
    if url := repository_url():
        config.html_theme_options.update(
            repository_url=url,
            repository_provider="github",
            repository_branch=os.environ.get("GITHUB_SHA", "HEAD"),
            use_repository_button=True,
            use_issues_button=True,
            launch_buttons={
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        )
