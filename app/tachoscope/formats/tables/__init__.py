"""Readers of text, workbooks and the exports of straps and watches."""
