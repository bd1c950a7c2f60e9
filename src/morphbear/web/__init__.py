"""The workbench: a page for writing grammars, and the server behind it."""
