"""Proves a plant safe, for unbounded time, from the tables and guards that run it.

properties/   what is to be proved, stated from the track graph, and the lemmas that carry it
network, model, solver    the logic as a Boolean circuit, and pieces of that in a SAT solver
induction     the proof;  aiger: the same question for another model checker
search, watch             a counterexample, confirmed on the running logic
liveness, pursuit         every route really can be cleared and released
"""

from interlocking.proof.prover import Proof, Verdict, prove

__all__ = ["Proof", "Verdict", "prove"]
