"""What the main window can be told to do: the actions, and the objects that carry them out."""
