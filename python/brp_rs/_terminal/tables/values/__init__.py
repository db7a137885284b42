"""The spellings of one kind of cell: numbers, times, positions, tiers and lengths."""
