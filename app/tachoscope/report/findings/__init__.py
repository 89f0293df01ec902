"""What a study found: the general comparison, and each paper's kind of figure and table."""
