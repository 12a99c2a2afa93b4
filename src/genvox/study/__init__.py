"""A study as a whole: its config, its check, its page, its provenance and its replication."""
