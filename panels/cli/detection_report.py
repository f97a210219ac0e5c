"""What `check` says of a model's scale, and of track that is not fully detected."""

from collections.abc import Iterator

from interlocking.plant import Plant


def summary(plant: Plant) -> Iterator[str]:
    plan, graph = plant.plan, plant.graph
    if plan.scale:
        yield f"A model at 1:{plan.scale:g}, with lengths in tape-measure feet"
    for part, whole in graph.cut_from.items():
        inside = filter(graph.stands_inside, plan.signals)
        near = {joint for piece in graph.circuits[part] for joint in piece.joints}
        signals = ", ".join(name for name in inside if plan.signals[name].at in near)
        pieces = ", ".join(
            f"{'switch' if p.switch else 'track'} {p.name}" for p in graph.circuits[part]
        )
        yield (
            f"Signal {signals} stands inside circuit {whole}, so the part beyond ({pieces}) "
            f"is treated as undetected, under the name {part}"
        )
    for title, names in (
        (
            "No detector, so trains are remembered",
            [c for c in plant.remembered if c not in graph.spurs and plan.detection(c) == "none"],
        ),
        ("No detector, so trains run on sight", [c for c in plant.remembered if c in graph.spurs]),
        ("Spot sensors", [c for c in plant.remembered if plan.detection(c) == "spots"]),
    ):
        if names:
            yield f"{title}: circuit {', '.join(names)}"
    if plan.rolling_stock == "ends":
        yield "Only the ends of a train shunt, so no circuit is freed before the one in rear"
