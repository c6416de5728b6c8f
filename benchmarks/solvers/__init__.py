"""The solvers against their targets and their peers. docs/performance.md has the results."""
