"""The sequence form: treeplexes, payoff operators, and the problem that they make."""
