"""The steps of a plan, in order. Each makes a value that the later ones only read.

    place/       the streets, and the metered blocks on them
    today/       what records show of the streets before the plan
    response/    how drivers answer patrols
    objective    what is made least, and under which cap
    territory/   routes or beats: who has which blocks, and in what order
    schedule/    when each loop is made
    week/        the shifts of a whole week, and their roster
    plan         the result

`assessment` takes a place through the first four, and hands them on together as a `Demand`.
"""
