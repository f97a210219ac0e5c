"""Plants joined up at random: sidings, wyes, ovals, loops, crossovers and diamonds all turn up."""

import json
import random
from itertools import count


def random_plant(seed, most_switches=5):
    """The text of a plant file. Every way onto a switch or a diamond passes a signal."""
    pick = random.Random(seed)
    tracks, switches, signals, bumpers = {}, {}, {}, []
    joints, levers = (f"j{n}" for n in count()), count(2, 2)
    ends = []  # (joint, the circuit that lies inside it)

    for number in range(1, 2 * pick.randint(1, most_switches), 2):
        legs = {leg: next(joints) for leg in ("points", "normal", "reverse")}
        switch, joined = {"circuit": f"{number}T"}, None
        if ends and pick.random() < 0.35:
            joined = pick.choice(list(legs))
            legs[joined], _ = ends.pop(pick.randrange(len(ends)))
            for name, other in switches.items():
                if joined == "reverse" and other["reverse"] == legs["reverse"]:
                    switch["lever"] = other.get("lever", name)
        switches[str(number)] = switch | legs
        ends += [(joint, f"{number}T") for leg, joint in legs.items() if leg != joined]
    if pick.random() < 0.3:
        for name in ("X1", "X2"):
            tracks[name] = {"ends": [next(joints), next(joints)], "circuit": "X", "feet": 100}
            ends += [(joint, "X") for joint in tracks[name]["ends"]]
    for joint, circuit in ends:
        lever = f"{next(levers)}R"
        signals[lever] = {"at": joint, "into": circuit, "lever": lever}
        if pick.random() < 0.2:
            signals[lever]["call_on"] = True

    def line(first, last):
        names = [f"T{len(tracks) + n}" for n in range(pick.choice((1, 1, 2, 3)))]
        stops = [first, *(next(joints) for _ in names[1:]), last]
        for n, name in enumerate(names):
            tracks[name] = {"ends": stops[n : n + 2], "feet": pick.choice((1500, 4000, 8000))}
            if n and pick.random() < 0.7:
                signals[f"{name}e"] = {"at": stops[n], "into": name}
                signals[f"{name}w"] = {"at": stops[n], "into": names[n - 1]}

    pick.shuffle(ends)
    for _ in range(2):
        line(ends.pop()[0], next(joints))
    while ends:
        if len(ends) > 1 and pick.random() < 0.7:
            line(ends.pop()[0], ends.pop()[0])
        else:
            line(ends.pop()[0], far := next(joints))
            bumpers += [far] * (pick.random() < 0.3)

    text = [f"bumpers = {json.dumps(bumpers)}", "[timing]"]
    text.append(f'locking = "{pick.choice(("approach", "approach", "time"))}"')
    for title, table in (("tracks", tracks), ("switches", switches), ("signals", signals)):
        text.append(f"[{title}]")
        for name, keys in table.items():
            pairs = ", ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())
            text.append(f"{name} = {{ {pairs} }}")
    return "\n".join(text)
