"""Proving that a method converges, once its run has come near a nondegenerate optimum."""
