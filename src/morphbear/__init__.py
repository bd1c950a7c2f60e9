"""Analyse and generate words from rule files, with no compile step.

>>> english = Analyzer.load()
>>> english.analyze("swimmers")[0].lexical
'swim+er+s'
>>> english.generate("swim", "VBG")
['swimming']

The names below are the public interface. Every submodule is internal.
"""

from morphbear.analysis import Analysis, Answers
from morphbear.analyzer import Analyzer
from morphbear.errors import GrammarError, LimitError, MorphbearError
from morphbear.limits import Limits
from morphbear.parser import Parser

__version__ = "0.1.0"

__all__ = ["Analysis", "Analyzer", "Answers", "GrammarError", "LimitError", "Limits", "MorphbearError", "Parser"]
