"""The console at a tower, and in the field."""

from tests.panels.console.test_console import dispatch


def test_a_leverman_answers_a_whistle_and_is_told_what_locks_a_lever():
    async def story(me):
        assert "whistles o o — for SP&S" in me.sees(me.app.prompt)
        assert "1 straight to sps" in me.sees(me.app.prompt) and "2R├━" in me.sees(me.app.board)
        await me.press("enter")
        assert me.state.levers["2"] == "R" and not me.state.signals["2R"].stop
        await me.press("left", "enter")
        assert me.state.levers["1"] == "N" and "Lever 1 is locked: lever 2" in me.sees()
        await me.press("right", "enter")
        assert "c winds its release" in me.sees(me.app.machine)
        await me.press("c")
        assert "Clockwork: 1:00" in me.sees(me.app.machine)

    dispatch(story, "portland", 'train add T 2R engine to "SP&S"')


def test_the_user_is_the_crew_at_a_lock_box():
    async def story(me):
        await me.press("v")
        assert "Signal 38L" in me.sees() and "290: Stop" in me.sees()
        await me.press("pagedown", "pagedown")
        assert "> Switch 41" in me.sees() and "box closed, locked" in me.sees()
        await me.click("1 unlock")
        await me.do("wait 10s")
        await me.click("2 open")
        assert "box open, unlocked" in me.sees()
        await me.click("throw R")
        assert me.state.switches["41"].position == "reverse"
        await me.press("escape")
        await me.do("wait 10s")
        assert "CODE" in me.sees()

    dispatch(story, "shasta/lakehead")


def test_the_prompt_offers_what_a_held_train_wants():
    async def story(me):
        assert "is held by west-light" in me.sees(me.app.prompt)
        await me.press("1")
        assert me.state.indicators["west-light"] == "flashing-white"

    dispatch(story, "dunsmuir", "train add T 78R engine", "route 78R 81p", "wait 30s")
