"""Step tests: ratings of exertion at rising workloads."""
