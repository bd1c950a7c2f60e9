"""The reader for the dictionaries of Apertium's lttoolbox: `.dix`, `.metadix` and `.acx` files.

An entry is a sequence of pairs, regular expressions and paradigms. A pair has the word on its left and the
analysis on its right, and a paradigm is a named list of entries:

    <pardef n="cat__n">
      <e><p><l/><r><s n="n"/><s n="sg"/></r></p></e>
      <e><p><l>s</l><r><s n="n"/><s n="pl"/></r></p></e>
    </pardef>
    ...
    <e lm="dog"><i>dog</i><par n="cat__n"/></e>

`document` parses the XML, and `expressions` the regular expressions in it. `lowering` turns the paradigms
into continuation classes, and `reader` returns the `Lexicon`. `glossing` holds what is special about its
analyses. `tokenising` and `post_generation` do to running text what `lt-proc` does.
"""
