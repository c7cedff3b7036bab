"""The same simulation in rbm and in the tools that its users would otherwise reach for."""
