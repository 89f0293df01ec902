"""Readers of binary signal files: WFDB, EDF, ISHNE, Biopac and MATLAB."""
