"""`efgsolve view`."""

import logging
import os
import secrets
import sys
import threading
import webbrowser
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import click

from efgsolve.cli import options
from efgsolve.errors import InputError

LOOPBACK = "127.0.0.1"

log = logging.getLogger(__name__)


@click.command(short_help="Look at a run, a batch or a comparison in the browser.")
@click.argument("folder", metavar="RUN|DIR", type=Path)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="Default: any free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@options.threading
@options.quieting
def view(folder: Path, port: int, no_browser: bool) -> None:
    """Serve RUN or DIR to this machine alone, until Ctrl-C. The address is printed first.

    \b
    On a cluster:
      efgsolve view runs/big --port 8123 --no-browser
      ssh -L 8123:127.0.0.1:8123 HOST      # on your own machine; then open the address
    """
    from waitress.server import create_server

    from efgsolve.viewer.app import make_app
    from efgsolve.viewer.shelf import Shelf

    token = secrets.token_hex(16)
    app = make_app(Shelf(folder), token)
    logging.getLogger("waitress").setLevel(logging.ERROR)
    try:
        # With buffers this large nothing spills into a temporary file.
        limits: dict[str, Any] = {"outbuf_overflow": 2**30, "max_request_body_size": 2**15}
        server = create_server(app, host=LOOPBACK, port=port, **limits)
    except OSError as error:
        cause = f"cannot listen on port {port}: {error.strerror}"
        raise InputError(f"{cause}; choose another with --port, or leave that out") from None
    with closing(server):
        address = f"http://{LOOPBACK}:{server.effective_port}/{token}/"  # type: ignore[union-attr]
        click.echo(address)
        log.info("serving %s to this machine only; Ctrl-C stops", folder)
        logging.getLogger("efgsolve").setLevel(logging.WARNING)
        if not no_browser and _has_screen():
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run()


def _has_screen() -> bool:
    """Without one, a text browser might take over the terminal."""
    names = "DISPLAY", "WAYLAND_DISPLAY", "BROWSER"
    return sys.platform != "linux" or any(map(os.environ.get, names))
