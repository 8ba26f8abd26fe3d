"""The algebra of weighted transducers, from which all else is built.

A net relates strings on its upper tape to strings on its lower tape, and an acceptor is a net that
copies. Costs add along a path. No operation here merges or doubles a path, so weights may be ranked
or summed afterwards; `determinisation.py` merges them.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.grammars.finite_state.determinisation import determinised, without_empty_arcs
from gramlog.grammars.finite_state.native.nets import LIMITS, Builder, Net
from gramlog.grammars.finite_state.native.pairing import composition, product
from gramlog.grammars.finite_state.symbols import EMPTY, SAME, UNKNOWN, number, ordinary

Label = tuple[int, int]


@contextmanager
def limited(limits: Limits) -> Iterator[None]:
    """Count the states and arcs of each net that is built meanwhile against these limits."""
    token = LIMITS.set(limits)
    try:
        yield
    finally:
        LIMITS.reset(token)


def one_of(labels: Iterable[Label], alphabet: frozenset[int] | None = None) -> Net:
    """A single step. With no labels, it accepts nothing."""
    built, named = Builder(2), set[int]()
    for label in labels:
        built.arc(0, 1, *label)
        named.update(label)
    built.end(1)
    return built.finish(ordinary(named) if alphabet is None else alphabet)


def string(symbols: Iterable[str], cost: float = 0) -> Net:
    numbers, built = [number(symbol) for symbol in symbols], Builder(2)
    built.path(0, 1, numbers, numbers)
    built.end(1, cost)
    return built.finish(ordinary(set(numbers)))


def any_symbol() -> Net:
    return one_of([(SAME, SAME)])


def anything() -> Net:
    return star(any_symbol())


def with_alphabet(net: Net, alphabet: frozenset[int]) -> Net:
    """Add symbols to the alphabet. Each gets the arcs that matched it as an unknown symbol."""
    if not net.is_open or not (new := sorted(alphabet - net.alphabet)):
        return net

    def spelt_out(upper: int, lower: int) -> Iterable[Label]:
        if upper == SAME:
            return [(symbol, symbol) for symbol in (SAME, *new)]
        uppers, lowers = ([each, *new] if each == UNKNOWN else [each] for each in (upper, lower))
        return ((a, b) for a in uppers for b in lowers if a != b or a == upper)

    if len(new) ** 2 > LIMITS.get().arcs and (UNKNOWN, UNKNOWN) in net.labels():
        raise LIMITS.get().reached("arcs", f"?:? stands for all pairs of {len(new):,} symbols")
    return net.relabelled(spelt_out, net.alphabet | alphabet)


def joint_alphabet(nets: Iterable[Net]) -> frozenset[int]:
    *others, largest = sorted((net.alphabet for net in nets), key=len) or [frozenset()]
    return largest if all(each <= largest for each in others) else largest.union(*others)


def union(*nets: Net) -> Net:
    alphabet, built = joint_alphabet(nets), Builder(2)
    for net in nets:
        built.splice(0, 1, with_alphabet(net, alphabet))
    built.end(1)
    return built.finish(alphabet)


def concatenation(*nets: Net) -> Net:
    alphabet, built = joint_alphabet(nets), Builder(len(nets) + 1)
    for state, net in enumerate(nets):
        built.splice(state, state + 1, with_alphabet(net, alphabet))
    built.end(len(nets))
    return built.finish(alphabet)


def star(net: Net) -> Net:
    built = Builder()
    built.splice(0, 0, net)
    built.end(0)
    return built.finish(net.alphabet)


def repeated(net: Net, least: int, most: int | None) -> Net:
    """With `most` None there is no bound."""
    steps = max(least, 1) if most is None else most
    if steps * (net.state_count + net.arc_count) > LIMITS.get().arcs:
        raise LIMITS.get().reached("arcs", f"{steps:,} repeats need more")
    if most is None and not least:
        return star(net)
    built = Builder(steps + 1)
    for state in range(steps):
        built.splice(state, state + 1, net)
    for state in range(least, steps + 1):
        built.end(state)
    if most is None:
        built.arc(steps, steps - 1, EMPTY, EMPTY)
    return built.finish(net.alphabet)


def reversal(net: Net) -> Net:
    built = Builder(2)
    built.splice(0, 1, net, backward=True)
    built.end(1)
    return built.finish(net.alphabet)


def inverse(net: Net) -> Net:
    return net if net.is_acceptor else net.relabelled(lambda a, b: [(b, a)], net.alphabet)


def upper_side(net: Net) -> Net:
    return net if net.is_acceptor else net.relabelled(lambda a, b: _copy(a), net.alphabet)


def lower_side(net: Net) -> Net:
    return net if net.is_acceptor else net.relabelled(lambda a, b: _copy(b), net.alphabet)


def _copy(symbol: int) -> list[Label]:
    return [(SAME, SAME) if symbol == UNKNOWN else (symbol, symbol)]


def scaled(net: Net, factor: float) -> Net:
    """Multiply the costs. A factor of 0 takes the weights away."""
    return net.relabelled(lambda a, b: [(a, b)], net.alphabet, factor) if net.is_weighted else net


def erased(net: Net, symbols: Iterable[int]) -> Net:
    """Put the empty string for these symbols, on both tapes."""
    gone = frozenset(symbols)
    return net.relabelled(
        lambda a, b: [(EMPTY if a in gone else a, EMPTY if b in gone else b)], net.alphabet - gone
    )


def compose(first: Net, *others: Net) -> Net:
    """Feed each net's lower tape to the upper tape of the next."""
    for other in others:
        alphabet = joint_alphabet((first, other))
        first = composition(
            with_alphabet(first, alphabet), with_alphabet(other, alphabet), alphabet
        ).trimmed()
    return first


def cross(upper: Net, lower: Net) -> Net:
    """Pair each string of one with each of the other, symbol by symbol from the left."""
    upper, lower = upper_side(upper), lower_side(lower)
    alphabet = joint_alphabet((upper, lower))
    upper, lower = with_alphabet(upper, alphabet), with_alphabet(lower, alphabet)
    reads, writes = (
        [UNKNOWN if a == SAME else a for a, _ in net.labels() if a != EMPTY]
        for net in (upper, lower)
    )
    built = Builder(3)  # both go on; only the upper; only the lower
    for a in reads:
        for b in writes:
            built.arc(0, 0, a, b)
    if UNKNOWN in reads and UNKNOWN in writes:
        built.arc(0, 0, SAME, SAME)
    for state, labels in (1, [(a, EMPTY) for a in reads]), (2, [(EMPTY, b) for b in writes]):
        built.end(state)
        for label in labels:
            built.arc(0, state, *label)
            built.arc(state, state, *label)
    built.end(0)
    return compose(upper, built.finish(alphabet), lower)


def intersection(first: Net, *others: Net) -> Net:
    """Of transducers, keep the paths that both spell with the same pairs. Costs add."""
    for other in others:
        alphabet = joint_alphabet((first, other))
        if first.is_acceptor and other.is_acceptor and other.has_empty_arcs:
            first = compose(first, other)  # which keeps the paths through empty arcs apart
        else:
            other = with_alphabet(without_empty_arcs(other), alphabet)
            first = product(with_alphabet(first, alphabet), other, alphabet, False).trimmed()
    return first


def difference(net: Net, unwanted: Net) -> Net:
    """Drop the paths that spell one of the other's, whatever it costs there."""
    alphabet = joint_alphabet((net, unwanted))
    unwanted = with_alphabet(determinised(scaled(unwanted, 0)), alphabet)
    return product(with_alphabet(net, alphabet), unwanted, alphabet, True).trimmed()


def complement(net: Net) -> Net:
    return difference(anything(), net)


def ignoring(net: Net, noise: Net) -> Net:
    """Let any number of the noise's strings stand at each state."""
    alphabet = joint_alphabet((net, noise))
    net, noise = with_alphabet(without_empty_arcs(net), alphabet), with_alphabet(noise, alphabet)
    built = Builder(net.state_count)
    for state in range(net.state_count):
        built.splice(state, state, noise)
        for arc in net.leaving(state):
            built.arc(state, *arc)
    for state, cost in net.finals().items():
        built.end(state, cost)
    return built.finish(alphabet)


def is_empty(net: Net) -> bool:
    return not net.trimmed().finals()


def require_acceptors(nets: Sequence[Net], what: str) -> None:
    if not all(net.is_acceptor for net in nets):
        raise GramlogError(f"{what} needs acceptors, not a transducer; take one side of it first")
