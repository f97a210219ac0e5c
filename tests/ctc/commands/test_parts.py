from ctc import Railroad, load_plant
from ctc.commands.language import LANGUAGE
from ctc.commands.parts import needs
from ctc.commands.reach import REACH


def test_every_command_asks_for_parts_that_exist_and_none_for_the_whole_railroad():
    handlers = [form.handler for forms in LANGUAGE.forms.values() for form in forms]
    wanted = {
        part for each in (*handlers, *(r.works for r in REACH.values())) for part in needs(each)
    }
    assert len(wanted) > 15 and wanted <= Railroad(load_plant("siding"))._parts.keys() - {Railroad}
