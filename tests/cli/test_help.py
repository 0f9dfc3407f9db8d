from pkgutil import iter_modules

from jigsaw.cli import _commands
from tests.cli.running import jigsaw


def test_the_help_leads_with_what_most_people_need_and_lists_every_command():
    text = jigsaw("--help").stdout
    assert text.index("Start here") < text.index(" analyze ") < text.index("Studies and live") < text.index(" batch ")
    modules = [module.name for module in iter_modules(_commands.__path__)]
    assert [name for name in modules if f" {name}  " not in text] == []
