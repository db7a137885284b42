"""The formats of the research literature: lines of numbers."""
