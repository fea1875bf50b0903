"""Finds what each test's verdict depends on, by running it again on altered copies of its own answers."""
