"""A certificate for another checker: Coq, or VIPR. Nothing here is trusted, as that checker judges the result."""
