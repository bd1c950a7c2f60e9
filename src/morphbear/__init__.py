"""Analyse and generate words from rule files, with no compile step.

>>> from morphbear import Analyzer
>>> english = Analyzer.load()
>>> english.analyze("swimmers")[0].lexical
'swim+er+s'
>>> english.generate("swim", "VBG")
['swimming']

The names below are the public interface, together with `morphbear.testing` and `morphbear.integrations`.
Every other submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from morphbear.support import compiled
from morphbear.support.pictures import Pictured
from morphbear.version import __version__ as __version__

_HOMES = {
    "Account": "explaining.explanation",
    "Alternative": "text.sentences",
    "Analysis": "analysis",
    "Analyzer": "analyzer",
    "Answers": "analysis",
    "Clash": "parser.clashes",
    "Column": "explaining.explanation",
    "Dag": "features",
    "Diagnostic": "errors",
    "Explanation": "explaining.explanation",
    "Generation": "explaining.why_no_form",
    "GrammarError": "errors",
    "LimitError": "errors",
    "Limits": "limits",
    "Line": "explaining.explanation",
    "MorphbearError": "errors",
    "Origin": "errors",
    "Parser": "parser",
    "Parses": "parser",
    "Place": "explaining.explanation",
    "Reading": "wordgrammar.readings",
    "Reason": "explaining.explanation",
    "Sentence": "text.sentences",
    "Side": "parser.clashes",
    "Suggestions": "suggesting.suggester",
    "Token": "text",
    "Tree": "wordgrammar.trees",
    "Word": "text.sentences",
}

if TYPE_CHECKING:
    from morphbear.analysis import Analysis as Analysis
    from morphbear.analysis import Answers as Answers
    from morphbear.analyzer import Analyzer as Analyzer
    from morphbear.errors import Diagnostic as Diagnostic
    from morphbear.errors import GrammarError as GrammarError
    from morphbear.errors import LimitError as LimitError
    from morphbear.errors import MorphbearError as MorphbearError
    from morphbear.errors import Origin as Origin
    from morphbear.explaining.explanation import Account as Account
    from morphbear.explaining.explanation import Column as Column
    from morphbear.explaining.explanation import Explanation as Explanation
    from morphbear.explaining.explanation import Line as Line
    from morphbear.explaining.explanation import Place as Place
    from morphbear.explaining.explanation import Reason as Reason
    from morphbear.explaining.why_no_form import Generation as Generation
    from morphbear.features import Dag as Dag
    from morphbear.limits import Limits as Limits
    from morphbear.parser import Parser as Parser
    from morphbear.parser import Parses as Parses
    from morphbear.parser.clashes import Clash as Clash
    from morphbear.parser.clashes import Side as Side
    from morphbear.suggesting.suggester import Suggestions as Suggestions
    from morphbear.text import Token as Token
    from morphbear.text.sentences import Alternative as Alternative
    from morphbear.text.sentences import Sentence as Sentence
    from morphbear.text.sentences import Word as Word
    from morphbear.wordgrammar.readings import Reading as Reading
    from morphbear.wordgrammar.trees import Tree as Tree
else:
    # Hidden from type checkers, which would accept any attribute of a module that has `__getattr__`.
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        # pytest imports this package in every run, for its plugin, so nothing is loaded until it is named.
        if name not in _HOMES:
            raise AttributeError(f"module 'morphbear' has no attribute '{name}'")
        return getattr(import_module(f"morphbear.{_HOMES[name]}"), name)


def _picture(shown: Any) -> str:
    from morphbear.drawing import notebook_html

    return notebook_html(shown)


Pictured.painter = _picture
compiled.install()


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]
