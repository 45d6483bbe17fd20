"""The paper's generators, reduction and experiments."""
