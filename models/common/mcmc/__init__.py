"""Markov chain Monte Carlo: steps that advance all chains at once, and checks on the draws."""
