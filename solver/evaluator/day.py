"""The former name of `Context`."""

from solver.evaluator.context import Context

Day = Context
