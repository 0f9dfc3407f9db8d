"""The recipe of the travel model. `python -m recipes.travel CORPUS` runs it."""
