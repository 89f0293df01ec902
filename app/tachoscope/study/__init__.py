"""Autonomic tests in one recording, and studies of many."""
