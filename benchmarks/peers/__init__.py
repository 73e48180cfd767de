"""Mortensen beside CasADi, do-mpc and SciPy: the same problems at the same checked accuracy."""
