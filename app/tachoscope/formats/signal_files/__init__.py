"""Readers of binary signal files: WFDB and its kin."""
