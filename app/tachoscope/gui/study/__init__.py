"""The Study window: many recordings, compared."""
