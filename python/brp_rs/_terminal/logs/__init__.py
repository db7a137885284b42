"""A terminal's log: a table with a row for each event, or for each visit.

    sources -> header -> roles -> gathering -> timing -> places -> Log

The first two steps are an export's. `reading` takes a table through them all. A row that cannot be
read keeps its place in the `Log`, with its problem.
"""
