"""The paper's search beside `solve`, for a second each. `make demo` runs it."""

import brp_rs

yard = brp_rs.generate(10, 12, 100, seed=1, arrangement="level")
print(f"A generated bay: {yard.n} blocks on {yard.w} stacks, height limit {yard.h}")
for name, result in {
    "beam_search": brp_rs.beam_search(yard),
    "solve": brp_rs.solve(yard),
    "solve, unrestricted": brp_rs.solve(yard, restricted=False),
}.items():
    figures = f"{result.relocations:3} relocations, at least {result.lower_bound:3}"
    print(f"{name:20} {figures}, in {result.seconds:.2f} s")
