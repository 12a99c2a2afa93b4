"""The example studies, and the public data that they read."""
