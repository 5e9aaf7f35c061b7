"""How a result shows in a notebook. Results are data, so `pncsec` supplies the drawing."""

from collections.abc import Callable
from typing import Any, ClassVar


class Displayed:
    as_html: ClassVar[Callable[[Any], str | None]] = lambda _: None

    def _repr_html_(self) -> str | None:
        return Displayed.as_html(self)
