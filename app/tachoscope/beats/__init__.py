"""Finding beats in an ECG, judging the signal, and a first labelling. Import from the submodules."""
