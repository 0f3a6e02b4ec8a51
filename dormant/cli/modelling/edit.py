"""`dormant edit`: the editor, served to the user's own browser."""

from contextlib import suppress
from pathlib import Path

import click


@click.command("edit")
@click.argument("model", required=False)
@click.option("--no-browser", is_flag=True, help="Print the address, and open nothing.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Listen on this port."
)
def command(model: str | None, no_browser: bool, port: int) -> None:
    """Build or change a model on screen, in your browser.

    MODEL may be a file that does not exist yet. With none, you choose a blank model, an example
    or a file to import. Only this machine can reach the editor, at the address that it prints.
    """
    import threading
    import webbrowser

    from dormant.editor.server import EditorServer
    from dormant.editor.workspace import open_workspace

    workspace = open_workspace(model, Path.cwd())
    server = EditorServer(workspace, port)
    with suppress(KeyboardInterrupt):
        click.echo(server.address)
        click.echo("The editor is at that address. Press Ctrl-C here to stop it.", err=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        server.run()
    if workspace.draft != workspace.file.saved:
        message = "Your last changes are not saved. Run the same command again to get them back."
        click.echo(message, err=True)
