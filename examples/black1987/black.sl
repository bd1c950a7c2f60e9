% The data of Black, Ritchie, Pulman and Russell (1987) in their own formalism.
% The surface is on the left. "->" is optional, and "<->" is obligatory.

set C = {b c d f g h j k l m n p q r s t v w x z}
set V = {a e i o u}

epenthesis: {x | s | {s | c} h} e s <-> {x | s | {s | c} h} + s

voicing: v e s -> f + s

% Pieces cannot overlap, so the doubling and the e of quizzes are one rule.
doubling: i z z e s <-> i z + 0 s
doubling: i z z V <-> i z + V

elision: C 0 0 {e | i n} <-> C e + {e | i n}
elision: C V 0 0 e <-> C V e + e

% A change of several letters is one rule here, and two or three in koskenniemi.rules.
reduction: c 0 0 0 t <-> c e + a t
application: i c a t <-> y + a t
probably: b 0 0 0 l y <-> b l e + l y
probability: b i l 0 i t <-> b l e + i t
