"""The workbench: a web page for writing grammars, and the local server behind it.

After each edit, the page sends its unsaved texts. The `workspace` loads them as a new revision of the
grammar, and the page then asks about words in that revision. `page` has those requests, and `views`,
`sentences`, `wordtests` and `mutants` make their replies. `guard` refuses any request that lacks the token
from `access`.

The same `server` also has an `api` for other programs, with a route for each command:

>>> from morphbear import Analyzer
>>> from morphbear.web.api import COMMANDS
>>> COMMANDS["spell"](Analyzer.load(), {"lexical": "box+s"})["forms"]
['boxes']
"""
