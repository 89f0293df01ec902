"""Simulated beats and ECGs, for the example and for tests with a known answer."""
