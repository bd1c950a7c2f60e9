"""Letter case, for the grammars that fold it."""

from collections.abc import Collection

from morphbear.symbols import shared_length


def variants(word: str) -> list[Collection[str]]:
    """The spellings to try together, and then those to try if they fail.

    >>> variants("Bush"), variants("paris")
    ([['Bush', 'bush'], ['BUSH']], [['paris'], ['Paris', 'PARIS']])
    """
    first = [word]
    if not word.islower():
        first += (word.capitalize() if word.isupper() else word[:1].lower() + word[1:], word.lower())
    then = [own for own in dict.fromkeys((word.capitalize(), word.upper())) if own not in first]
    return [list(dict.fromkeys(first)), then]


def cased_like(lemma: str, word: str) -> str:
    """A form that was made from the lemma in small letters, with the lemma's capitals put back."""
    shared = shared_length(lemma.lower(), word)
    return lemma[:shared] + word[shared:] if shared else word.capitalize()
