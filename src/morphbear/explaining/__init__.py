"""Why a word has the analyses that it has, or none, in the writer's own rules.

Nothing here judges a word for itself. `misses` lets the real walk overlook a fault and so proposes rows of
morphemes. Each row is then aligned with the word (`alignment`), and the real constraints and the real
chart say what is wrong with it (`spelling_reasons`, `lexicon_reasons`, `grammar_reasons`).
"""
