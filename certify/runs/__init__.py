"""Running an algorithm: its settings, when it stops, what is measured and verified, and how the result is shown."""
