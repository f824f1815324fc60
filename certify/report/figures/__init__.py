"""Floating-point illustrations. Each is described once, as a `Plot`, and drawn by Matplotlib or by TikZ."""
