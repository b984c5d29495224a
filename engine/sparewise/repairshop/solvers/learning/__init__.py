"""The solver that learns which moves pay."""
