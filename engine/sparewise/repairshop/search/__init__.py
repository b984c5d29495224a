"""What the solvers share: moves, quick costs and the best design so far."""
