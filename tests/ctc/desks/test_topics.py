"""The topics and keys that docs/desks.md promises. Others may be added, and none taken away."""

PROMISED = {
    "status": "format up run tick time speed paused boards state sheet",
    "state": "run serial state",
    "sheet": "run serial rows",
    "plant": "files timing",
    "log": "time kind text",
    "reply/all": "id ok status text data",
}
IN_STATE = "signals switches occupied lamps levers indicators"
IN_A_ROW = "train kind station arrived departed delay cause"


def test_each_topic_has_its_keys(club):
    railroad, heard, last = club.railroad(), club.listen("leverman/#"), {}
    club.do(railroad, "train add X west", "route 2R 4Ra", "wait 10m")
    club.broker.pub("leverman/command/all", club.envelope("state"))
    while not (last.keys() >= PROMISED.keys() and last["sheet"]["rows"]):
        topic, payload = heard.get(timeout=10)
        last[topic.removeprefix("leverman/")] = payload
        assert last.get("status", {}).get("tick", 0) < 30, f"heard only {list(last)}"
    state = last["state"]["state"]
    for payload, keys in [
        *((last[topic], keys) for topic, keys in PROMISED.items()),
        (state, IN_STATE),
        (state["signals"]["2R"], "stop rule heads"),
        (state["switches"]["1"], "position locked"),
        (last["sheet"]["rows"][0], IN_A_ROW),
    ]:
        assert payload.keys() >= set(keys.split())
