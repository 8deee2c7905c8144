"""Floats that guess an equilibrium's configuration. A bad guess costs time, never correctness."""
