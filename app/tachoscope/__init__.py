"""Tachoscope, a workbench for heart rate variability."""
