"""Plans in the ledger: their drafts and revisions, and the revision that each lot keeps."""
