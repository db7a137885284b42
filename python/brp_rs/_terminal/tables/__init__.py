"""A terminal's export: a row per container.

    sources -> header -> records -> locations -> stacks -> ground -> shapes -> departures

`survey` takes a table through these steps, each of which follows a profile and collects problems.
Without the user's profile, `guess` fills in, before each step, what that step needs to be told.
"""
