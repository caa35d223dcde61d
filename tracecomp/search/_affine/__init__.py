"""Parities for any engine that has a SAT solver: see `docs/languages/affine-trees.md`."""
