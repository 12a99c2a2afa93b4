"""Exact total-variation denoising on a signed graph, by minimum cuts.

The dual variable is a flow on the edges, and a node's value is its input less its net outflow.
A maximum flow from the nodes above a level to those below it tells which values exceed that
level, and each side of the cut is then a problem of its own (Chambolle and Darbon 2009).

Each feature is two nodes, for w and -w, so that a negative edge becomes an ordinary edge from
one to the other's mirror. Only positive values are wanted, so the first cut, at zero,
discards all the features that will be zero.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices

_RELATIVE_ZERO = 1e-13
_CUT_OFF = 2**30
"""The height of a node from which no more can flow to a node below the level."""


class Network(NamedTuple):
    """Node i's arcs are `first[i]` to `first[i + 1]`. Each has a `reverse` of equal capacity."""

    first: Indices
    target: Indices
    reverse: Indices
    capacity: Array


@njit(cache=True)
def mirrored_network(heads: Indices, tails: Indices, weights: Array, size: int) -> Network:
    """The network on w (nodes below `size`) and -w (the rest)."""
    counts = np.zeros(2 * size + 1, np.int64)
    for edge in range(len(weights)):
        for j in (np.int64(heads[edge]), np.int64(tails[edge])):
            counts[1 + j] += 1
            counts[1 + size + j] += 1
    first = np.cumsum(counts)
    target, reverse = np.empty(first[-1], np.int32), np.empty(first[-1], np.int32)
    capacity, free = np.empty(first[-1]), first.copy()
    for edge in range(len(weights)):
        for mirror in (0, size):
            i = heads[edge] + mirror
            j = tails[edge] + (mirror if weights[edge] >= 0 else size - mirror)
            out = free[i]
            free[i] += 1
            back = free[j]
            free[j] += 1
            target[out], target[back], reverse[out], reverse[back] = j, i, back, out
            capacity[out] = capacity[back] = abs(weights[edge])
    return Network(first, target, reverse, capacity)


@njit(cache=True)
def positive_part(network: Network, flow: Array, z: Array) -> Array:
    """max(x, 0), where x denoises z. `flow` is the start, and is updated in place."""
    size = len(z)
    x = z.copy()
    for i in range(size):
        for arc in range(network.first[i], network.first[i + 1]):
            x[i] -= flow[arc]
    zero = _RELATIVE_ZERO * max(np.abs(z).max(), np.abs(x).max())
    nodes, part = np.arange(size), np.zeros(size, np.int32)
    height, queue = np.empty(size, np.int32), np.empty(size + 1, np.int32)

    _drain(network, flow, x, 0.0, zero, nodes, part, height, queue)
    above = _split(nodes, part, height, 1)
    result, parts = np.zeros(size), 2
    pending = [(0, above)] if above else [(0, 0)][:0]
    while pending:
        start, stop = pending.pop()
        members = nodes[start:stop]
        level, above = x[members].mean(), 0
        if len(members) > 1:
            _drain(network, flow, x, level, zero, members, part, height, queue)
            above, parts = _split(members, part, height, parts), parts + 1
        if 0 < above < len(members):
            pending.append((start, start + above))
            pending.append((start + above, stop))
        elif level > 100 * zero:
            result[members] = level
    return result


@njit(cache=True)
def _split(members: Indices, part: Indices, height: Indices, label: int) -> int:
    """Move the nodes that are cut off to the front, as a new part; count them."""
    count = 0
    for k in range(len(members)):
        if height[members[k]] == _CUT_OFF:
            part[members[k]] = label
            members[k], members[count] = members[count], members[k]
            count += 1
    return count


@njit(cache=True)
def _drain(
    network: Network,
    flow: Array,
    x: Array,
    level: float,
    zero: float,
    members: Indices,
    part: Indices,
    height: Indices,
    queue: Indices,
) -> None:
    """Push and relabel within one part until every node still above the level is cut off."""
    first, target, reverse, capacity = network
    own, ring = part[members[0]], len(members) + 1
    while True:
        _measure_heights(network, flow, x, level - zero, members, part, height, queue)
        head, tail = 0, 0
        for i in members:
            if x[i] > level + zero and height[i] < _CUT_OFF:
                queue[tail], tail = i, tail + 1
        if tail == 0:
            return
        relabels = 0
        while head != tail and relabels <= len(members):
            i, head, lowest = queue[head], (head + 1) % ring, _CUT_OFF
            for arc in range(first[i], first[i + 1]):
                j, room = target[arc], capacity[arc] - flow[arc]
                if part[j] != own or room <= 0:
                    continue
                if height[j] >= height[i]:
                    lowest = min(lowest, height[j])
                    continue
                amount = min(x[i] - level, room)
                flow[arc] = capacity[arc] if amount == room else flow[arc] + amount
                flow[reverse[arc]] = -flow[arc]
                if x[j] <= level + zero < x[j] + amount:
                    queue[tail], tail = j, (tail + 1) % ring
                x[i], x[j] = x[i] - amount, x[j] + amount
                if x[i] <= level + zero:
                    break
            if x[i] > level + zero:
                height[i] = lowest + 1 if lowest < len(members) else _CUT_OFF
                relabels += 1
                if height[i] < _CUT_OFF:
                    queue[tail], tail = i, (tail + 1) % ring


@njit(cache=True)
def _measure_heights(
    network: Network,
    flow: Array,
    x: Array,
    level: float,
    members: Indices,
    part: Indices,
    height: Indices,
    queue: Indices,
) -> None:
    """Each node's distance, along arcs with room, to the nearest node below the level."""
    first, target, _, capacity = network
    own, head, tail = part[members[0]], 0, 0
    for i in members:
        height[i] = 0 if x[i] < level else _CUT_OFF
    # Most nodes are below the level, so the first step is taken from the side of the others.
    for i in members:
        if height[i] > 0:
            for arc in range(first[i], first[i + 1]):
                j = target[arc]
                if part[j] == own and height[j] == 0 and flow[arc] < capacity[arc]:
                    height[i], queue[tail], tail = 1, i, tail + 1
                    break
    while head < tail:
        i, head = queue[head], head + 1
        for arc in range(first[i], first[i + 1]):
            j = target[arc]
            if part[j] == own and height[j] == _CUT_OFF and -flow[arc] < capacity[arc]:
                height[j], queue[tail], tail = height[i] + 1, j, tail + 1
