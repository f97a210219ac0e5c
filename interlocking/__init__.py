"""The vital logic: a track plan in, locking and aspects out. It does no I/O and keeps no clock."""

from interlocking.plan import Plan
from interlocking.plant import Plant
from interlocking.problems import PlanError
from interlocking.routes import Route
from interlocking.rulebook import Rulebook
from interlocking.running import Interlocking

__all__ = ["Interlocking", "Plan", "PlanError", "Plant", "Route", "Rulebook"]
