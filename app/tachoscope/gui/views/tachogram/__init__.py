"""The tachogram: every interval against time."""
