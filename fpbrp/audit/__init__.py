"""Stored results, looked at again: their manifest, `verify` and `compare`."""
