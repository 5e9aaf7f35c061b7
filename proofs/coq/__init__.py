"""The end-to-end proofs in Coq: what is generated for them, and how they are checked."""
