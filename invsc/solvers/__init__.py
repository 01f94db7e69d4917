"""Solvers: what the paper prints (`paper`), what follows from its cost (`derived`), and what we
add (`exact`, `limits`). They touch no file and need only NumPy and the model."""
