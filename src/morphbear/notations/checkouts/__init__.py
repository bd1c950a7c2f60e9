"""Reading a checkout of an Apertium or GiellaLT language without building it.

These projects describe their morphology in Makefiles, which compile and compose lexc and twolc files. This
package works out the same chain of source files, and gives it to the loader as if the project had a
`grammar.toml`.

`layouts` recognises a checkout, and `apertium` or `giellalt` says which files of its build are the analyser
and the generator. `tracing` follows the rules of the `makefile` from those back to the sources, with `shell`
to split each recipe into commands, and `programs` and `sessions` for what each command would make. The
resulting `products` become a `plan`. If a step on the way has no model, the checkout is refused.

>>> from pathlib import Path
>>> from morphbear.notations.checkouts.inferring import plan_of
>>> from morphbear.support.source import Loader
>>> lexicon = plan_of(Path("examples/checkouts/apertium-tur"), Loader()).steps[0]
>>> lexicon.files, lexicon.skip
(['apertium-tur.tur.lexc'], {'analysis': ['Dir/RL'], 'generation': ['Dir/LR', 'Err/Orth']})
"""
