"""The copies of fault trees under an event tree's barriers: checking them, and replacing them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from django.utils.translation import gettext as _

from core.errors import Refused
from core.links import Quantity
from reliability.links.trees import mission_of
from reliability.wording import called
from riskcalc.calc.eventtree.definitions import TABLES, Json, table_of, used_by
from riskcalc.calc.eventtree.linking import SHARED, is_timed, meaning
from riskcalc.eventtrees import services, sharing
from riskcalc.eventtrees.sharing import plain_label
from riskcalc.eventtrees.structure import barriers


def under(document: Json, roots: Iterable[str]) -> Json:
    return used_by({table: table_of(document, table) for table in TABLES}, roots)


def copied(document: Json) -> list[str]:
    """The barriers that name a source."""
    return [name for name in barriers(document["tree"]) if name in document.get("sources", {})]


def _same(table: str, one: Json, other: Json) -> bool:
    return bool(meaning(SHARED[table], one) == meaning(SHARED[table], other))


def is_copy(document: Json, barrier: str, tree: Json) -> bool:
    """Whether the barrier has the tree's logic and figures, whatever the codes and descriptions."""
    ours, theirs = under(document, [barrier]), under(tree, [tree["top"]])
    if tree["top"] in theirs["events"] and barrier in ours["gates"]:
        theirs["gates"][""] = {"op": "or", "inputs": [tree["top"]]}
    names = _aligned(ours, barrier, theirs, "" if "" in theirs["gates"] else tree["top"])
    if names is None or (is_timed(theirs) and document.get("time") != mission_of(tree)):
        return False
    # Members of a common-cause group that no gate uses are not reached from the top.
    for key, group in theirs["common_cause"].items():
        members = ours["common_cause"].get(key, {}).get("members", [])
        names = dict(zip(group["members"], members, strict=False)) | names
    theirs = sharing.renamed(theirs | {"top": ""}, names)
    return all(
        ours[table].keys() == theirs[table].keys()
        and all(_same(table, one, theirs[table][name]) for name, one in ours[table].items())
        for table in SHARED
    )


def _aligned(ours: Json, barrier: str, theirs: Json, top: str) -> dict[str, str] | None:
    """Our code for each of theirs, if the gates are joined alike."""

    def logic(gate: Json) -> Json:
        return {key: value for key, value in gate.items() if key != "label"} | {"inputs": len(gate["inputs"])}

    names: dict[str, str] = {}
    todo = [(top, barrier)]
    while todo:
        their, our = todo.pop()
        if their in names:
            if names[their] != our:
                return None
            continue
        names[their] = our
        one, other = theirs["gates"].get(their), ours["gates"].get(our)
        if (one and logic(one)) != (other and logic(other)):
            return None
        if one:
            todo += zip(one["inputs"], other["inputs"], strict=True)
    return names if len(set(names.values())) == len(names) else None


def replaced(document: Json, trees: Mapping[str, Quantity]) -> Json:
    """With other trees under these barriers. What the barriers shared, they go on sharing."""
    events = {name: under(document, [name])["events"] for name in barriers(document["tree"])}
    shared = {name for name, uses in Counter(n for own in events.values() for n in own).items() if uses > 1}
    found = document
    for barrier in trees:
        found = services.unlinked(found, barrier)
    for barrier, value in trees.items():
        tree = value.content | under(value.content, [value.content["top"]])
        known = _recognised(events[barrier], tree["events"])
        if lost := sorted((shared & events[barrier].keys()) - {*known.values()}):
            message = _(
                "“%(name)s” is shared with another barrier, and the fault tree “%(tree)s” no longer has it. "
                "Choose the tree again in the editor."
            )
            raise Refused(message % {"name": called(document, lost[0]), "tree": value.value["title"]})
        others = {n: e for n, e in (document["events"] | found["events"]).items() if n not in events[barrier]}
        known |= (sure := _newly_shared(others, tree, known, value.value["title"]))
        shared |= {*sure.values()}
        same = {their: our for their, our in known.items() if our in shared and our in found["events"]}
        # A shared event that no barrier holds at this moment must come back under the code that it had.
        back = {their: our for their, our in known.items() if our in shared and their not in same}
        names = _making_way(tree, back)
        same = {names.get(their, their): our for their, our in same.items()}
        found = services.copied(found, barrier, sharing.renamed(tree, names), value.value, same)
    _require_agreement(document, found, trees)
    return found


def _recognised(ours: Json, theirs: Json) -> dict[str, str]:
    """The old copy's code for each event that it had. Copying adds a number to a code that is in use."""
    found: dict[str, str] = {}
    # The surest signs first: (by code, with an added number, by description).
    for code, numbered, label in ((1, 1, 1), (1, 0, 1), (0, 0, 1), (1, 1, 0), (1, 0, 0)):
        taken = {*found.values(), *(theirs if numbered else ())}
        free = {
            (code and (re.sub(r"-\d+$", "", name) if numbered else name), label and plain_label(event)): name
            for name, event in ours.items()
            if name not in taken
        }
        for name, event in theirs.items():
            sign = (code and name, label and plain_label(event))
            if name not in found and any(sign) and sign in free:
                found[name] = free.pop(sign)
    return found


def _newly_shared(others: Json, tree: Json, known: Mapping[str, str], title: str) -> dict[str, str]:
    new = tree | {"events": {name: one for name, one in tree["events"].items() if name not in known}}
    sure, doubts = sharing.compared({"events": others}, new)
    for doubt in doubts:
        if doubt.likely or not plain_label(new["events"][doubt.theirs]):
            message = _(
                "The fault tree “%(tree)s” has a new event, “%(name)s”, that another barrier may share. "
                "Choose the tree again in the editor, and say whether it does."
            )
            raise Refused(message % {"tree": title, "name": called(tree, doubt.theirs)})
    return sure


def _making_way(tree: Json, wanted: Mapping[str, str]) -> dict[str, str]:
    """`wanted`, and new codes for whatever else in the tree has those."""
    names, taken = dict(wanted), {*tree["events"], *tree["gates"], *wanted.values()}
    for name in sorted({*wanted.values()} & ({*tree["events"], *tree["gates"]} - wanted.keys())):
        names[name] = next(free for n in range(2, len(taken) + 3) if (free := f"{name}-{n}") not in taken)
        taken.add(names[name])
    return names


def _require_agreement(before: Json, after: Json, trees: Mapping[str, Quantity]) -> None:
    """A shared event has one figure, so no tree may overrule another."""
    for barrier in copied(after):
        if barrier in trees:
            agrees = is_copy(after, barrier, trees[barrier].content)
        else:
            old = under(before, [barrier])["events"]
            agrees = all(_same("events", one, after["events"][name]) for name, one in old.items())
        if not agrees:
            message = _(
                "The fault tree “%(tree)s” shares an event with another barrier's tree, and the two give it "
                "different figures. Change it in both."
            )
            message %= {"tree": after["sources"][barrier].get("title") or barrier}
            others = under(after, [one for one in copied(after) if one != barrier])["events"]
            if shared := [called(after, one) for one in under(after, [barrier])["events"] if one in others]:
                message += " " + _("Shared events: %(names)s.") % {"names": "; ".join(shared[:10])}
            raise Refused(message)
