"""NLTK's feature chart parser, with morphbear's English for its words. Needs the `nltk` extra."""

from nltk.grammar import FeatureGrammar

from morphbear import Analyzer
from morphbear.integrations.nltk import parse

GRAMMAR = FeatureGrammar.fromstring("""
% start S
S -> NP[nbr=?n] verb[form=[tense=pres, agr=[nbr=?n, pers=3]]]
NP[nbr=?n] -> det[nbr=?n] noun[nbr=?n, -proper]
""")

english = Analyzer.load()
for sentence in ["the swimmers sleep", "the swimmer sleeps", "the swimmers sleeps"]:
    print(sentence, len(list(parse(GRAMMAR, sentence.split(), english))))
