"""A certificate as one Coq file (docs/mathematics/coq.md). Nothing here is trusted: Coq checks the result."""
