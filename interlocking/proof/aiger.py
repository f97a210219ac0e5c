"""The model in binary AIGER, so that another checker can answer the same question.

It steps devices in the engine's order. There is one output a property, true when the logic has
settled and the property is violated. The last output is true when a lemma fails, so a checker may
lean on the lemmas, but must prove them too. The first clock takes in the first inputs.
"""

from itertools import combinations

from interlocking.plant import Plant
from interlocking.proof.model import Model
from interlocking.proof.network import ONE, ZERO, Values
from interlocking.proof.properties import specify


def aiger(plant: Plant) -> bytes:
    model = Model(plant.logic, specify(plant))
    net, started = model.net, model.net.variable()
    turns, settled = model.first_to_step(model.quiet)
    after: Values = {v: net.choose(settled, new, v) for v, new in model.sense.items()}
    for device, step in model.steps.items():
        after |= {v: net.choose(turns[device], new, after.get(v, v)) for v, new in step.items()}
    first = model.sense | model.start
    latches = {v: net.choose(started, new, first[v]) for v, new in after.items()} | {started: ONE}
    broken: dict[str, list[int]] = {each.name: [] for each in model.spec.properties}
    for claim in model.spec.claims:
        broken[claim.property.name].append(-model.literal(claim.holds))
    outputs = {name: net.every((started, settled, net.some(each))) for name, each in broken.items()}
    untrue = [-model.literal(lemma) for lemma in model.spec.lemmas]
    for bits in model.states.values():
        untrue += [-net.some(bits), *map(net.every, combinations(bits, 2))]
    outputs["lemmas"] = net.every((started, net.some(untrue)))
    return _encode(model, latches, outputs)


def _encode(model: Model, latches: Values, outputs: dict[str, int]) -> bytes:
    gates = model.net.gates
    cone = model.net.cone((*latches.values(), *outputs.values()))
    inputs = [node for node in cone if gates[node] is None and node not in latches]
    codes = {ZERO: 0, ONE: 1}
    for count, node in enumerate((*inputs, *latches), 1):
        codes[node], codes[-node] = 2 * count, 2 * count + 1
    top = sources = len(inputs) + len(latches)
    body = bytearray()
    for node in cone:
        if parts := gates[node]:
            code, *rest = sorted(codes[part] for part in parts)
            for other in rest:
                top += 1
                high, low = max(code, other), min(code, other)
                body += _packed(2 * top - high) + _packed(high - low)
                code = 2 * top
            codes[node], codes[-node] = code, code + 1
    head = [f"aig {top} {len(inputs)} {len(latches)} {len(outputs)} {top - sources}"]
    head += [str(codes[literal]) for literal in (*latches.values(), *outputs.values())]
    names = "".join(f"o{place} {name}\n" for place, name in enumerate(outputs))
    return "\n".join((*head, "")).encode() + body + names.encode()


def _packed(number: int) -> bytes:
    """Seven bits a byte, lowest first, with the top bit set on all but the last."""
    groups = [number >> shift & 0x7F for shift in range(0, number.bit_length() or 1, 7)]
    return bytes([*(group | 0x80 for group in groups[:-1]), groups[-1]])
