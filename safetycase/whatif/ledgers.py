from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from core.filters import ArchiveFilter
from core.ledgers import Column, Ledger
from core.models import User
from core.worksheets import Block
from safetycase.whatif.forms import WhatIfForm
from safetycase.whatif.models import WhatIf
from safetycase.whatif.overview import Overview


class WhatIfFilter(ArchiveFilter):
    model = WhatIf


class WhatIfs(Ledger):
    key, prefix = "what_if", "what-if"
    form, filter = WhatIfForm, WhatIfFilter
    name = plural = _("Choice of measures")
    new_title = _("New choice of measures")
    intro = _(
        "Try measures on the models without changing them: how far each lowers the risk, which pay back, and "
        "which set is best for the budget."
    )
    empty = _("Nothing here yet. Choose a societal risk analysis or an event tree, and give a budget.")
    columns = [Column("name", 50), Column("unit", 30), Column("budget"), Column("years", 14)]
    form_template = "safetycase/whatif/form.html"
    own_routes = ("",)

    def blocks(self, record: WhatIf, user: User) -> Sequence[Block]:
        return Overview(user, record).workbook()


LEDGERS: list[Ledger] = [WhatIfs()]
