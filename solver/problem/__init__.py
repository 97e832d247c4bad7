"""What the algorithms share: the instance as arrays, their signature, the plans that they return, and the compiler."""

from solver.problem.arrays import ANY_TIME, Fleet, Problem

__all__ = ["ANY_TIME", "Fleet", "Problem"]
