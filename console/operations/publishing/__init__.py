"""What leaves the console: exports, packs, proofs, notices and templates."""
