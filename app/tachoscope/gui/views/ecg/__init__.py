"""The ECG on its paper grid."""
