"""The plant as mathematics: the one form behind the proof, the exports and the analyses.

`rules/` writes it, in the notation of `algebra.py`, and `form.py` holds it. The passes `idle`,
`fix`, `relax`, `bounds`, `straighten` and `eliminate` each make a simpler program or another
question of it. They all keep a variable's number, so a point of their result is one of the
original.
"""
