"""Parametric, stochastic, context-sensitive and timed L-systems, and the turtle."""

from fspm.lsystem.modules import Module, Word
from fspm.lsystem.productions import Production, production
from fspm.lsystem.system import LSystem
from fspm.lsystem.turtle import Drawing, Turtle, draw

__all__ = ["Drawing", "LSystem", "Module", "Production", "Turtle", "Word", "draw", "production"]
