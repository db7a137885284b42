"""Slow, obvious versions of the rules, bounds and searches, on plain lists."""

import itertools
import math
import random
from functools import cache, lru_cache

import brp_rs

BOUNDS = ("lb1", "lb3", "lb4", "ubalb", "combined")


def random_yards(count, seed, widths=(2, 6), heights=(2, 6), most=99):
    rng = random.Random(seed)
    for _ in range(count):
        w, h = rng.randint(*widths), rng.randint(*heights)
        n = min(most, rng.randint(w * h // 2, w * h))
        yield brp_rs.generate(w, h, n, seed=rng.getrandbits(32))


def replay(instance, moves):
    """The number of moves, once they have emptied the yard, with blocks leaving when they can."""
    stacks, digging = list(map(list, instance.stacks)), None
    for block, source, target in moves:
        before = len(stacks[digging]) if digging is not None else 0
        retrieve(stacks)
        assert digging in (None, source) or len(stacks[digging]) < before
        due = min(map(min, filter(None, stacks)))
        assert due in stacks[source]
        assert stacks[source].pop() == block != due
        assert source != target
        assert len(stacks[target]) < instance.h
        assert not instance.within_bay or instance.bays[source] == instance.bays[target]
        stacks[target].append(block)
        digging = source
    assert not any(retrieve(stacks))
    return len(moves)


def follow(instance, steps, restricted=True):
    """The relocations in a whole crane sequence, which lists its retrievals."""
    stacks, digging = list(map(list, instance.stacks)), None
    left = sorted(leavers(instance), reverse=True)
    for step in steps:
        assert stacks[step.source].pop() == step.block
        if step.target is None:
            assert step.block == left.pop()
            digging = None if digging == step.source else digging
        else:
            assert not restricted or left[-1] in stacks[step.source]
            assert not restricted or digging in (None, step.source)
            assert may_go(instance, stacks, step.source, step.target)
            stacks[step.target].append(step.block)
            digging = step.source
    assert not left
    return len(steps) - len(leavers(instance))


def leavers(instance):
    last = math.inf if instance.stay_from is None else instance.stay_from
    return [block for stack in instance.stacks for block in stack if block < last]


def may_go(instance, stacks, source, target):
    known = dict(instance.labels) | {"zone": instance.zones, "bay": instance.bays}
    is_alike = all(known[name][source] == known[name][target] for name in instance.within)
    limit = instance.heights[target] if instance.heights else instance.h
    return source != target and is_alike and len(stacks[target]) < limit


def lift_seconds(instance, crane, at, source, target):
    """The time of a lift, and where it leaves the crane."""
    lane = 0 if crane.lane == "first" else 1 + max(row for _, row in instance.positions)
    start = instance.positions[source]
    end = (start[0], lane) if target is None else instance.positions[target]
    total = crane.handling_seconds
    for (bay, row), (to_bay, to_row) in (at or start, start), (start, end):
        total += crane.row_seconds * abs(row - to_row) + crane.bay_seconds * abs(bay - to_bay)
        total += crane.start_seconds * (bay != to_bay)
    return total, end


def seconds(instance, crane, steps):
    total, cranes = 0, {}
    for step in steps:
        zone = instance.zones and instance.zones[step.source]
        time, cranes[zone] = lift_seconds(
            instance, crane, cranes.get(zone), step.source, step.target
        )
        total += time
    return total


def least_seconds(instance, crane):
    """For one crane, over every legal sequence of lifts."""
    staying = instance.n - len(leavers(instance))

    @cache
    def best(stacks, at, digging):
        if sum(map(len, stacks)) == staying:
            return 0
        due, options = min(itertools.chain(*stacks)), [math.inf]
        for source, stack in enumerate(stacks):
            targets = [None] * (stack[-1:] == (due,))
            if due in stack[:-1] and digging in (None, source):
                targets += [t for t in range(len(stacks)) if may_go(instance, stacks, source, t)]
            for target in targets:
                after = [
                    s[:-1] if i == source else s + stack[-1:] * (i == target)
                    for i, s in enumerate(stacks)
                ]
                time, end = lift_seconds(instance, crane, at, source, target)
                still = source if target is not None else None if digging == source else digging
                options.append(time + best(tuple(after), end, still))
        return min(options)

    return best(instance.stacks, None, None)


def retrieve(stacks):
    while any(stacks):
        due = min(map(min, filter(None, stacks)))
        ready = [stack for stack in stacks if stack and stack[-1] == due]
        if not ready:
            break
        ready[0].pop()
    return stacks


def source_of(stacks):
    sigmas = [min(stack) if stack else math.inf for stack in stacks]
    return sigmas.index(min(sigmas))


def candidates(stacks, h):
    source = source_of(stacks)
    return [s for s, stack in enumerate(stacks) if s != source and len(stack) < h]


def child(stacks, to):
    stacks = list(map(list, stacks))
    stacks[to].append(stacks[source_of(stacks)].pop())
    return retrieve(stacks)


def canonical(stacks):
    return tuple(sorted(map(tuple, stacks)))


def optimum(stacks, h):
    """Of distinct blocks; infinite if the yard cannot be emptied."""
    return _optimum(canonical(retrieve(list(map(list, stacks)))), h)


@lru_cache(maxsize=200_000)
def _optimum(stacks, h):
    if not any(stacks):
        return 0
    children = {canonical(child(stacks, to)) for to in candidates(stacks, h)}
    return 1 + min((_optimum(one, h) for one in children), default=math.inf)


def can_be_emptied(stacks, h):
    """Of distinct blocks. It tries every move, but stops at the first plan."""
    stacks = retrieve(list(map(list, stacks)))
    return not any(stacks) or any(
        can_be_emptied(child(stacks, to), h) for to in candidates(stacks, h)
    )


def unrestricted_optimum(stacks, limits, groups):
    """By breadth-first search; infinite if the yard cannot be emptied."""
    level = {tuple(map(tuple, retrieve(list(map(list, stacks)))))}
    seen = set(level)
    for count in itertools.count():
        if not level or not all(map(any, level)):
            return count if level else math.inf
        children = set()
        for yard, (source, to) in itertools.product(
            level, itertools.permutations(range(len(stacks)), 2)
        ):
            if yard[source] and len(yard[to]) < limits[to] and groups[source] == groups[to]:
                moved = list(map(list, yard))
                moved[to].append(moved[source].pop())
                children.add(tuple(map(tuple, retrieve(moved))))
        level = children - seen
        seen |= level


def every_order(stacks):
    """The yard ranked in each way that its ties allow."""
    slots = sorted((b, s, t) for s, stack in enumerate(stacks) for t, b in enumerate(stack))
    groups = [list(group) for _, group in itertools.groupby(slots, lambda slot: slot[0])]
    for order in itertools.product(*map(itertools.permutations, groups)):
        ranked = list(map(list, stacks))
        for rank, (_, s, t) in enumerate(itertools.chain(*order), 1):
            ranked[s][t] = rank
        yield ranked


def is_legal_in_some_order(stacks, h, moves):
    """A due block on top may leave at any moment, and a dig goes on until one leaves its stack."""

    @cache
    def is_legal(stacks, made, digging):
        if not any(stacks):
            return made == len(moves)
        due = min(map(min, filter(None, stacks)))
        for s, stack in enumerate(stacks):
            rest = (*stacks[:s], stack[:-1], *stacks[s + 1 :])
            if stack[-1:] == (due,) and is_legal(rest, made, None if s == digging else digging):
                return True
        if made == len(moves):
            return False
        block, source, target = moves[made]
        after = list(stacks)
        after[source], after[target] = stacks[source][:-1], (*stacks[target], block)
        return (
            stacks[source][-1:] == (block,)
            and due in stacks[source][:-1]
            and digging in (None, source)
            and source != target
            and len(after[target]) <= h
            and is_legal(tuple(after), made + 1, source)
        )

    return is_legal(tuple(map(tuple, stacks)), 0, None)


def bound(stacks, h, name):
    stacks, total = list(map(list, stacks)), 0
    while any(stacks):
        others = [
            (min(stacks[s], default=math.inf), h - len(stacks[s])) for s in candidates(stacks, h)
        ]
        source = stacks[source_of(stacks)]
        tier = source.index(min(source))
        above = source[:tier:-1]
        del source[tier:]
        excesses = [0]
        if name == "lb3":
            excesses.append(sum(all(block > sigma for sigma, _ in others) for block in above))
        if name in ("lb4", "combined"):
            excesses.append(fewest_in_order(above, [sigma for sigma, _ in others]))
        if name in ("ubalb", "combined"):
            excesses.append(fewest_in_room(above, others))
        total += len(above) + max(excesses)
    return total


def tied_bound(stacks, h, name):
    stacks, total = list(map(list, stacks)), 0
    while any(stacks):
        due, removed = min(itertools.chain(*stacks)), {}
        for s, stack in enumerate(stacks):
            if due in stack:
                stack[:], removed[s] = stack[: stack.index(due)], stack[stack.index(due) :]
        for source, pile in removed.items():
            above = [block for block in pile[::-1] if block != due]
            digs = sum(one == due != other for one, other in itertools.pairwise(pile))
            others = [
                (min(stack, default=math.inf) + 0.5, h - len(stack))
                for s, stack in enumerate(stacks)
                if s != source and len(stack) < h
            ]
            # With several digs, a block may also wait on a due one.
            sigmas = [sigma for sigma, _ in others] + [-math.inf] * (digs > 1)
            excess = {
                "lb1": 0,
                "lb3": sum(all(block > sigma for sigma in sigmas) for block in above),
                "lb4": fewest_in_order(above, sigmas),
                "ubalb": fewest_in_room(above, others),
            }
            total += len(above) + excess.get(name, max(excess.values()))
    return total


def fewest_in_order(blocks, sigmas):
    if not blocks:
        return 0
    block, *rest = blocks
    return min(
        (sigma < block)
        + fewest_in_order(rest, [*sigmas[:s], min(sigma, block + 0.5), *sigmas[s + 1 :]])
        for s, sigma in enumerate(sigmas)
        if sigma > block or sigma == min(sigmas)
    )


def fewest_in_room(blocks, stacks):
    if not blocks:
        return 0
    block, *rest = blocks
    options = [1 + fewest_in_room(rest, stacks)]
    for s, (sigma, free) in enumerate(stacks):
        if sigma > block and free:
            options.append(fewest_in_room(rest, [*stacks[:s], (sigma, free - 1), *stacks[s + 1 :]]))
    return min(options)


def choose(stacks, h, n, rule):
    options, source = candidates(stacks, h), stacks[source_of(stacks)]
    block, under = source[-1], source[-2]
    sigma = [min(stack, default=n + 1) for stack in stacks]
    free = [h - len(stack) for stack in stacks]
    smaller = [sum(other < block for other in stack) for stack in stacks]

    def min_max(options, avoid_filling=False):
        if good := [s for s in options if sigma[s] > block]:
            return min(good, key=sigma.__getitem__)
        if roomy := [s for s in options if free[s] > avoid_filling]:
            return max(roomy, key=sigma.__getitem__)
        return min(options, key=sigma.__getitem__)

    first = min_max(options, rule == "chainf")
    rest = [s for s in options if s != first]
    if rule in ("chain", "chainf") and block < under < sigma[first] and rest:
        return min_max(rest, rule == "chainf")
    if rule == "pr4" and sigma[first] < block and free[first] == 1 and rest:
        return min_max(rest) if sorted(source)[1] < block else first
    if rule == "difference1" and sigma[first] < block:
        return min(options, key=lambda s: (stacks[s][-1] > block, abs(stacks[s][-1] - block)))
    if rule == "ril" and sigma[first] < block:
        return min(options, key=lambda s: (smaller[s], -sigma[s]))
    keys = {
        "reshuffle_index": lambda s: smaller[s],
        "eri": lambda s: (smaller[s], free[s]),
        "lowest_position": lambda s: -free[s],
        "pr2": lambda s: -sigma[s],
    }
    return min(options, key=keys[rule]) if rule in keys else first


def group_assignment(stacks, h, n):
    source = stacks[source_of(stacks)]
    above = source[: source.index(min(source)) : -1]
    planned = {}

    def views(block):
        for s in candidates(stacks, h):
            here = [other for other in planned if planned[other] == s]
            covers = [b for b in here if b > block and above.index(b) > above.index(block)]
            if len(stacks[s]) + len(here) < h:
                yield s, min(stacks[s] + here, default=n + 1), covers

    for block in sorted(above, reverse=True):
        if good := [
            (sigma, s) for s, sigma, covers in views(block) if sigma > block and not covers
        ]:
            planned[block] = min(good)[1]
    for block in sorted(set(above) - set(planned)):
        scores = {
            s: 1 - n if len(covers) > 1 else min(sigma - block, block - sum(covers))
            for s, sigma, covers in views(block)
        }
        planned[block] = min(scores, key=lambda s: (scores[s] < 0, abs(scores[s])))
    return [planned[block] for block in above]


def rollout(stacks, h, n, rule):
    """The destination of each move."""
    stacks, plan = retrieve(list(map(list, stacks))), []
    while any(stacks):
        if rule == "gah":
            moves = group_assignment(stacks, h, n)
        elif (base := rule.removeprefix("extended_")) != rule:
            options = [choose(stacks, h, n, base), *candidates(stacks, h)]
            costs = [len(rollout(child(stacks, to), h, n, base)) for to in options]
            moves = [options[costs.index(min(costs))]]
        else:
            moves = [choose(stacks, h, n, rule)]
        for to in moves:
            stacks = child(stacks, to)
        plan += moves
    return plan


def beam(instance, beta, rule):
    """Algorithm 2, with every child bounded in full. Returns the best plan's destinations."""
    h, n = instance.h, instance.n
    root = retrieve(list(map(list, instance.stacks)))
    best, level = rollout(root, h, n, rule), [(root, [])]
    while level and len(best) > bound(root, h, "ubalb"):
        pool, incumbent = [], len(best)
        for stacks, path in level:
            empty = [s for s in candidates(stacks, h) if not stacks[s]]
            for to in sorted(set(candidates(stacks, h)) - set(empty[1:])):
                yard = child(stacks, to)
                plan = [*path, to, *rollout(yard, h, n, rule)]
                best = min(best, plan, key=len)
                pool.append((len(plan), len(path) + 1 + bound(yard, h, "ubalb"), yard, [*path, to]))
        distinct = {}
        for node in sorted(pool, key=lambda node: node[:2]):
            if node[1] < incumbent:
                distinct.setdefault(canonical(node[2]), node)
        level = [node[2:] for node in list(distinct.values())[:beta] if node[1] < len(best)]
    return best
