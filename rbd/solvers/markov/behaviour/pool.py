"""The shared parts of a scope: how fast they age, how news spreads, and which still matter."""

from collections.abc import Generator
from typing import TypeAlias

from rbd.laws.parameters import Value, is_symbolic
from rbd.solvers.markov.behaviour.ghosts import Haunted, Keep, haunted, unhaunted
from rbd.solvers.markov.behaviour.sharing import Hold
from rbd.solvers.markov.behaviour.terms import (
    CLAIMING,
    DOWN,
    IDLE,
    RUNNING,
    UNSETTLED,
    UP,
    Bag,
    News,
    Outcomes,
    Pace,
    Question,
    Shared,
    Table,
    Term,
    bits,
    settled,
)

#: The bit and the state of each shared part, each after the parts inside it.
Pool: TypeAlias = tuple[tuple[Shared, Term], ...]
_Way: TypeAlias = tuple[Pool, News, Value]


def paces(table: Table, top: Term, pool: Pool, pace: Pace, outside: Shared) -> dict[Shared, Pace]:
    """The fastest pace that any place asks of each shared part."""
    found = dict.fromkeys(bits(outside), RUNNING)
    for bit, root in ((0, top), *reversed(pool)):
        pending = [(root, found.get(bit, IDLE) if bit else pace)] if root.wakes else []
        while pending:
            term, asked = pending.pop()
            table.spend(1)
            if isinstance(term, Hold | Keep):
                held, wanted = term.asks(asked)
                for each in bits(held):
                    found[each] = _faster(found[each], wanted) if each in found else wanted
            pending += (place for place in term.places(asked) if place[0].wakes)
    return found


def _faster(one: Pace, other: Pace) -> Pace:
    if one.step or other.step:
        return other if one.step else one
    if not (one.waiting and other.waiting):
        return other if one.waiting else one
    if not (is_symbolic(one.factor) or is_symbolic(other.factor)):
        return max(one, other)
    # A dormancy lies between 0 and 1, whatever sympy knows about its symbol.
    for fast, slow in (one, other), (other, one):
        if fast == slow or fast.factor == 1 or slow.factor == 0:
            return fast
    import sympy

    return Pace(sympy.Max(one.factor, other.factor), True)


def spread(table: Table, pool: Pool, taken: Shared) -> Generator[Question, Outcomes, list[_Way]]:
    """The pools that this one can settle into, each with its news and its chance.

    One pass from the inside out brings every gate all the failures of the instant together.
    Only rules can look outward, and what they hear takes another pass.
    """
    finished: list[_Way] = []
    # Each way has the entries that this pass has settled, and those that it has yet to.
    pending: list[tuple[Pool, Pool, News, Value]] = [((), pool, News(taken=taken), 1)]
    while pending:
        done, rest, news, chance = pending.pop()
        heard = news.failed | news.safe | news.busy
        table.spend(3 + len(rest))
        for at, (bit, term) in enumerate(rest):
            if term.needs & heard or term.wakes & taken or term.marks & UNSETTLED or _is_over(term):
                done, rest = done + rest[:at], rest[at + 1 :]
                for after, its_chance in (yield from settled(term, news)).items():
                    entries, told = _entered(table, done, news, bit, after)
                    pending.append((entries, rest, told, chance * its_chance))
                break
        else:
            pool, decided = done + rest, news.failed | news.safe
            if decided and any(term.needs & decided for _, term in pool):
                pending.append(((), pool, news._replace(busy=0), chance))
            else:
                finished.append((pool, news, chance))
    return finished


def _is_over(term: Term) -> bool:
    state = term.term if type(term) is Haunted else term
    return state is DOWN or state is UP


def _entered(table: Table, done: Pool, news: News, bit: Shared, term: Term) -> tuple[Pool, News]:
    failed, safe, busy, taken, _ = news
    state, ghosts = unhaunted(term)
    if state is DOWN or state is UP:
        news = News(failed | bit * (state is DOWN), safe | bit * (state is UP), busy, taken)
        # Its ghosts stay where it was, since they take their pace from there.
        return (*done, (bit, haunted(table, UP, ghosts))) if ghosts else done, news
    if term.marks & CLAIMING:
        news = News(failed, safe, busy | bit, taken)
    return (*done, (bit, term)), news


def relevant(
    term: Term, ghosts: Bag, pool: Pool, bans: tuple[Term, ...], offered: Shared
) -> tuple[Pool, tuple[Term, ...], Bag]:
    """Those of the shared parts, bans and ghosts that can still bear on the failure of `term`."""
    reaches = [_reach(ban.needs, pool) for ban in bans]
    # An offered spare that cannot fail has left the pool, but it matters who gets it.
    matter, before = term.needs | term.wakes & offered, 0
    while matter != before:
        before = matter
        for bit, each in reversed(pool):
            if (bit | each.wakes) & matter:
                matter |= bit | each.needs | each.wakes & offered
        for ghost, _ in ghosts:
            if ghost.wakes & matter and not isinstance(ghost, Keep):
                matter |= ghost.needs | ghost.wakes & offered
        for reach in reaches:
            if reach & matter:
                matter |= reach
    return (
        tuple(entry for entry in pool if entry[0] & matter),
        tuple(ban for ban, reach in zip(bans, reaches, strict=True) if reach & matter),
        tuple(entry for entry in ghosts if entry[0].wakes & matter),
    )


def _reach(needs: Shared, pool: Pool) -> Shared:
    """The shared parts whose failure a watcher of these could bar."""
    before = 0
    while needs != before:
        before = needs
        for bit, term in reversed(pool):
            if bit & needs:
                needs |= term.needs
    return needs
