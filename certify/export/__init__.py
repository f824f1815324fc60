"""A small ray certificate as one Coq file (docs/coq.md). Nothing here is trusted: Coq checks the result."""
