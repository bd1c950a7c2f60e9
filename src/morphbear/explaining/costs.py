"""What each kind of fault costs a near miss. The unit is that of weights: minus a natural logarithm."""

RULE = 3.0
"""A rule refuses a pair."""
DISTANT = 3.0
"""Besides, if no one change to a context would allow the pair."""
CENTRE = 6.5
"""A rule changes a symbol in the right place, but into the wrong thing."""
LETTER = 9.0
"""A wrong letter in an entry could be any of many, so it explains less than a rule."""
EQUATION = 3.0
FLAG = 3.0
CONTINUATION = 6.0
STRUCTURE = 8.0
COINCIDENCE = 4.0
"""For each culprit after the first, since two faults at once are far rarer than either."""
