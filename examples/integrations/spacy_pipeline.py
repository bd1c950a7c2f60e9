"""morphbear as a spaCy component. Needs the `spacy` extra."""

import spacy

nlp = spacy.blank("en")
nlp.add_pipe("morphbear")
for token in nlp("The swimmers didn't eat."):
    print(token.text, token.lemma_, token._.morphbear[0]["lexical"], token.morph)
