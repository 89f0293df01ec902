"""The picture behind each number, described without a toolkit: results in, `Chart`s out."""
