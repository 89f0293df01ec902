"""The tab for reviewing beats: the queue of suspects and the shape groups."""
