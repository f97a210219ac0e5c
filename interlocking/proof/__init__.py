"""Proves a plant safe, for unbounded time, from the tables and guards that run it.

prover                    all that follows, from a plant to its verdicts
spec, properties/         what is to be proved, and the lemmas that carry it
network, model, solver    the logic as a Boolean circuit, and pieces of that in a SAT solver
induction                 the proof
search, claim_checker     a counterexample, confirmed on the running logic
liveness, goal_seeker     every route really can be cleared and released
aiger                     the same question, for another model checker
"""

from interlocking.proof.prover import Proof, Verdict, prove

__all__ = ["Proof", "Verdict", "prove"]
