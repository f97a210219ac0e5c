"""Run `pytest` for simulated boards, or `pytest --leverman-bench` for the panel itself."""


def test_a_signal_taken_from_a_train_locks_the_switch_for_four_minutes(leverman):
    panel = leverman("siding", "wiring.toml")
    panel.set("lever.2.right")
    panel.press("code.1")
    panel.expect("signal.2R.1.green-lead", within="10s")

    panel.do("occupy WA")
    panel.set("lever.2.right", False)
    panel.set("lever.1.reverse")
    panel.press("code.1")
    panel.wait("3m")
    panel.expect("switch.1.motor", False)

    panel.wait("2m")
    panel.press("code.1")
    panel.expect("lamp.lever.1.reverse", within="20s")
    panel.expect("switch.1.motor")
