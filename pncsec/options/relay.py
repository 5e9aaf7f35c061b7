"""The options that say whose secret is at stake, and what the relay receives."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from exact.errors import InputError, quoted, suggestion
from exact.numbers.literals import tidy
from exact.secrecy.relay import Relay
from pncsec.files.text.digits import rounding_error
from pncsec.options.common import parse_gain

Colluding = Annotated[
    list[str] | None,
    typer.Option(metavar="USER", help="A user who tells Ray all that they send. May be repeated."),
]
Gains = Annotated[
    list[str] | None,
    typer.Option("--gain", metavar="USER=G", help="One user's gain. May be repeated."),
]


def relay_of(
    users: tuple[str, ...], gains: Sequence[str], colluding: Sequence[str], **options: Any
) -> tuple[Relay, dict[str, float]]:
    """The relay that the options describe, and how much rounding each typed gain may hold."""
    values, errors = {}, {}
    for item in gains:
        name, equals, text = item.rpartition("=")
        if not equals:
            raise InputError(f"--gain takes a user and a gain, as in bob=1/2, not {quoted(item)}")
        user = named_user(name, users, "--gain")
        if user in values:
            raise InputError(f"--gain: {user} is given two gains")
        values[user], errors[user] = parse_gain(text, "--gain"), rounding_error([tidy(text)])
    names = [part for item in colluding for part in ([item] if item in users else item.split(","))]
    telling = [named_user(name, users, "--colluding") for name in names]
    return Relay.of(users, gains=values, colluding=telling, **options), errors


def chosen_users(user: str | None, relay: Relay) -> list[str]:
    """By default each user who does not collude. `all` adds those users together."""
    if user is None:
        return relay.honest
    name = named_user(user, (*relay.users, "joint", "all"), "--user")
    return [*relay.honest, "joint"] if name == "all" and name not in relay.users else [name]


def named_user(name: str, known: Sequence[str], option: str) -> str:
    """As in a file, the case of a name does not count."""
    alike = [name] if name in known else [user for user in known if tidy(user) == tidy(name)]
    if len(alike) != 1:
        raise InputError(f"{option}: there is no user {quoted(name)}; {suggestion(name, known)}")
    return alike[0]
