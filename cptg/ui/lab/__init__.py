"""The Lab page: the paper's model, heuristic, experiments and reduction at work."""
