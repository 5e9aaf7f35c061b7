"""The proof kernel, the lemmas, the ledger of claims, and encoder synthesis."""

from exact import moved as moved
