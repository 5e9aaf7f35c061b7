"""`pncsec simulate`: the noisy link, any scheme's leak, timing errors, and MIMO precoding."""

import typer

from pncsec.commands.simulate import leak, link, mimo, sync

app = typer.Typer(rich_markup_mode=None, help="Simulate noise, timing errors and MIMO, in floats.")
app.command()(link.link)
app.command()(leak.leak)
app.command()(sync.sync)
app.command()(mimo.mimo)
