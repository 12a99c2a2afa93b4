"""A study's config: reading it, checking it and filling in its defaults."""
