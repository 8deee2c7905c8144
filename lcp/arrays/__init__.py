"""Work on long arrays of floats, which the solvers share."""
