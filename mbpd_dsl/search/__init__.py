"""The searches: a genetic algorithm on DEAP and a particle swarm, ours and the paper's."""
