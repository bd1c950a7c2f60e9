"""Testing a grammar: files of cases, and one rule at a time.

>>> from morphbear import Analyzer
>>> from morphbear.testing import spell_with
>>> spell_with(Analyzer.load(), "epenthesis", "box+s")
['boxes']
"""

from morphbear.testing.alone import apply_rule, spell_with
from morphbear.testing.cases import Case, read_cases

__all__ = ["Case", "apply_rule", "read_cases", "spell_with"]
