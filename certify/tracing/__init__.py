"""From a user's Python function to a formula, and the guards that hold the two together."""
