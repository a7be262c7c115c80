"""Words for a mistyped key or value."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


def fold(word: Any) -> str:
    """Letter case, hyphens and spaces make no difference to a key or a choice."""
    return str(word).strip().lower().replace("-", "_").replace(" ", "_")


def nearest(word: Any, choices: Iterable[Any]) -> str | None:
    folded = {fold(choice): str(choice) for choice in choices}
    matches = get_close_matches(fold(word), folded, n=1, cutoff=0.6)
    return folded[matches[0]] if matches else None


def suggest(word: Any, choices: Iterable[Any]) -> str:
    choices = [str(choice) for choice in choices if choice is not None]
    match = nearest(word, choices)
    return (f"Did you mean '{match}'? " if match else "") + f"Choose from: {', '.join(choices)}."
