# b e t t '+Comp' <-> # g o o d '+Comp'
