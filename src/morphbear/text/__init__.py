"""Running text: its tokens, its sentences, and the choice of one reading for each word.

`tokens` is the tokeniser of every command. The rest is `Analyzer.tag`, and is imported only for that:

- `candidates` lists the ways to divide a token into words, and the readings that each word may have;
- `contexts` has the features on which each choice depends, and `model` the file that holds their weights;
- `tagger` makes the choices from left to right, and answers with the classes of `sentences`;
- `constraint_grammar` lets a project's own rules remove readings first;
- `training` fits a model to a treebank.
"""

from morphbear.text.tokens import Token as Token
