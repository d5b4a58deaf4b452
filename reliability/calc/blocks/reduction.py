"""Step-by-step reduction, and decomposition on an element: P = p·P(it works) + q·P(it has failed).

Independent groups are replaced by equivalent blocks, innermost first. What cannot be reduced, a bridge or a
part with a shared element, is decomposed, and the two diagrams that result are reduced in their turn.
"""

import math
from collections import Counter
from dataclasses import replace
from functools import partial

from core.i18n import gettext as _
from reliability.calc.blocks.formulas import Sheet, exactly, group_formula
from reliability.calc.blocks.network import merged
from reliability.calc.blocks.structure import Block, Group, Network, blocks_in, reached, uses, with_members

# A block may turn out to work for certain (True) or to have failed (False).
Outcome = Block | bool


def given(block: Block, known: dict[str, bool]) -> Outcome:
    """The block, as simple as it gets once the state of these elements is known."""
    if isinstance(block, str):
        return known.get(block, block)
    members = [given(member, known) for member in block.members]
    if isinstance(block, Network):
        return _network(block, members)
    rest = [member for member in members if not isinstance(member, bool)]
    need = block.need - members.count(True)
    if need <= 0 or need > len(rest):
        return need <= 0
    if need in (1, len(rest)):
        distinct = tuple(dict.fromkeys(rest))
        return distinct[0] if len(distinct) == 1 else Group(min(need, len(distinct)), distinct, block.label)
    return Group(need, tuple(rest), block.label)


def _network(block: Network, members: list[Outcome]) -> Outcome:
    pairs = list(zip(block.ends, members, strict=True))
    sure = [ends for ends, member in pairs if member is True]
    same = {node: min(reached(node, sure)) for ends in block.ends for node in ends}
    source, sink = same[block.source], same[block.sink]
    if source == sink:
        return True
    left = [
        ((same[one], same[other]), member) for (one, other), member in pairs if not isinstance(member, bool)
    ]
    if sink not in reached(source, (ends for ends, _member in left)):
        return False
    links = merged(source, sink, left, partial(_joined, True), partial(_joined, False))
    if len(links) == 1:
        return given(links[0][1], {})
    ends, blocks = zip(*links, strict=True)
    return replace(block, source=source, sink=sink, ends=ends, members=blocks)


def _joined(in_series: bool, *pair: Block) -> Block:
    members: list[Block] = []
    for one in pair:
        alike = isinstance(one, Group) and one.need == (len(one.members) if in_series else 1)
        members += one.members if alike and isinstance(one, Group) else [one]
    return Group(len(members) if in_series else 1, tuple(members))


def pivot_of(block: Block) -> str:
    """The element that is shared most, or else the link with the most neighbours: a bridge's diagonal."""
    counts, degree = uses(block), Counter[str]()
    for network in (one for one in blocks_in(block) if isinstance(one, Network)):
        links = Counter(node for ends in network.ends for node in ends)
        del links[network.source], links[network.sink]
        for (one, other), member in zip(network.ends, network.members, strict=True):
            degree.update(dict.fromkeys(uses(member), links[one] + links[other]))
    return max(counts, key=lambda name: (counts[name], degree[name]))


def reduce(sheet: Sheet, block: Outcome, depth: int = 0) -> str | bool:
    """Writes the steps, and returns the name of the one block that is left."""
    while not isinstance(block, str | bool):
        simpler = given(with_members(block, partial(_reduce_apart, sheet, uses(block), depth)), {})
        if simpler != block:
            if isinstance(block, Network) and isinstance(simpler, Group):
                sheet.say(_("The links of the network now form series and parallel connections."), depth)
            block = simpler
        elif isinstance(block, Group) and len(uses(block)) == len(block.members) == len(_names(block)):
            return _combine(sheet, block, depth)
        else:
            shared = max(uses(block).values()) > 1
            reason = (
                _("The same element stands in several places, so these parts are not independent.")
                if shared
                else _("This part does not reduce to series and parallel connections: %(structure)s.")
                % {"structure": spelt(block)}
            )
            sheet.say(reason, depth)
            return decompose(sheet, block, pivot_of(block), depth)
    return block


def _names(block: Group) -> list[str]:
    return [member for member in block.members if isinstance(member, str)]


def _reduce_apart(sheet: Sheet, everywhere: Counter[str], depth: int, block: Block) -> Block:
    """Reduces the parts that share no element with the rest."""
    if isinstance(block, str):
        return block
    if all(everywhere[name] == count for name, count in uses(block).items()):
        return str(reduce(sheet, block, depth))
    return with_members(block, partial(_reduce_apart, sheet, everywhere, depth))


def _combine(sheet: Sheet, block: Group, depth: int) -> str:
    names, name = _names(block), sheet.fresh()
    counts = exactly(sheet.chances[one] for one in names)
    sheet.chances[name] = math.fsum(counts[: block.need]), math.fsum(counts[block.need :])
    if block.need == len(names):
        text = _("%(names)s are in series: all must work. Replace them with the block %(name)s.")
    elif block.need == 1:
        text = _("%(names)s are in parallel: one is enough. Replace them with the block %(name)s.")
    else:
        text = _("At least %(need)s of %(names)s must work. Replace them with the block %(name)s.")
    text %= {
        "names": ", ".join(names),
        "name": name + f" ({block.label})" * bool(block.label),
        "need": block.need,
    }
    formula = partial(group_formula, sheet, block.need, names)
    sheet.write(text, f"p({name})", formula, sheet.figure("p", name), depth)
    return name


def decompose(sheet: Sheet, block: Block, pivot: str, depth: int = 0) -> str:
    cases = (_("Suppose that %(name)s works."), _("Suppose that %(name)s has failed."))
    ends: list[str | bool] = []
    for state, case in zip((True, False), cases, strict=True):
        rest = given(block, {pivot: state})
        if isinstance(rest, bool):
            outcome = _("Then this part works for certain.") if rest else _("Then this part has failed.")
        else:
            outcome = _("What remains is: %(structure)s.") % {"structure": spelt(rest)}
        sheet.say(f"{case % {'name': pivot}} {outcome}", depth)
        ends.append(reduce(sheet, rest, depth + 1))
    up, down = ((not end, end) if isinstance(end, bool) else sheet.chances[end] for end in ends)
    (q, p), name = sheet.chances[pivot], sheet.fresh()
    sheet.chances[name] = p * up[0] + q * down[0], p * up[1] + q * down[1]
    text = _("Add the two cases, each weighted by its probability. Call the result %(name)s.")
    sheet.write(
        text % {"name": name},
        f"p({name})",
        lambda term: " + ".join(
            f"{term(side, pivot)} · {int(end) if isinstance(end, bool) else term('p', end)}"
            for side, end in zip("pq", ends, strict=True)
        ),
        sheet.figure("p", name),
        depth,
    )
    return name


def spelt(block: Block, inner: bool = False) -> str:
    """The condition for working, in words."""
    if isinstance(block, str):
        return block
    members = [spelt(member, True) for member in block.members]
    if isinstance(block, Network):
        return _("network (%(names)s)") % {"names": ", ".join(members)}
    if block.need not in (1, len(members)):
        return _("%(need)s of (%(names)s)") % {"need": block.need, "names": ", ".join(members)}
    text = " {} ".format(_("OR") if block.need == 1 else _("AND")).join(members)
    return f"({text})" if inner else text
