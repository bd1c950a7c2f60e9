"""Mutation testing: change a loaded grammar in one small way at a time, and see whether its tests notice.

The changed grammar is a *mutant*. A test that fails on it *kills* it, and otherwise it *survives*.

- `changes` lists the changes and makes their mutants, in memory. Those to rules come from `trees`, `scripts`,
  `patterns` and `tables`, by the form in which a reader holds its rules, and the rest from `entries`.
- `trials` runs the tests on a mutant, and `reach` tells it which of them the change can affect.
- For a survivor, `differences` searches the words of `samples` for one on which the two grammars differ, and
  `proposals` writes the test that tells them apart.
"""
