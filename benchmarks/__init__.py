"""Independent solvers that referee `invsc`, and the speed benchmark: `python -m benchmarks`."""
