"""Stack parsers that try every step. A stack is a tuple, top first; a found symbol is a 1-tuple."""

from fractions import Fraction


class TooLong(Exception):
    pass


def next_states(rules, triggers, top_down, words, stack):
    """Yield an action, the symbols that it predicts, the unread words and the stack."""
    if words and not top_down:
        yield "shift", (), words[1:], ((words[0],), *stack)
    if words and stack[:1] == words[:1]:
        yield "scan", (), words[1:], stack[1:]
    for (head, symbols, _), k in zip(rules, triggers, strict=True):
        if stack[:k] == tuple((each,) for each in reversed(symbols[:k])):
            if not top_down:
                yield "reduce", symbols[k:], words, (*symbols[k:], (head,), *stack[k:])
            if stack[k : k + 1] == (head,):
                yield "reduce and complete", symbols[k:], words, symbols[k:] + stack[k + 1 :]


def first_words(rules):
    """Give a function from symbols to their first words, with "" if they can be empty."""
    known = {}

    def of(symbols):
        found = {""}
        for symbol in symbols:
            if "" in found:
                found = found - {""} | (known.get(symbol, set()) if symbol.isupper() else {symbol})
        return found

    while grown := [rule for rule in rules if not of(rule.symbols) <= known.get(rule.head, set())]:
        for head, symbols, _ in grown:
            known[head] = known.get(head, set()) | of(symbols)
    return of


def is_beginning(rules, triggers, stack):
    """Tell whether each run of found symbols can begin the predicted symbol under it."""
    wanted = set()  # the symbols that may still be found for some rule
    for entry in reversed(stack):
        pairs = list(zip(rules, triggers, strict=True))
        if isinstance(entry, str):
            wanted = {rule.symbols[:k] for rule, k in pairs if rule.head == entry}
            continue
        for _ in rules:
            heads = {each[0] for each in wanted if each}
            wanted |= {rule.symbols[:k] for rule, k in pairs if rule.head in heads}
        wanted = {each[1:] for each in wanted if each[:1] == entry}
        if not wanted:
            return False
    return True


def search(rules, triggers, top_down, words, oracles=(), budget=600):
    first = first_words(rules)
    pending, count = [(tuple(words), ("S",))], 0
    while pending:
        count += 1
        if count > budget:
            raise TooLong
        for _, predicted, rest, stack in next_states(rules, triggers, top_down, *pending.pop()):
            if "first-word" in oracles and first(predicted).isdisjoint(["", *rest[:1]]):
                continue
            if "left-corner" not in oracles or is_beginning(rules, triggers, stack):
                pending.append((rest, stack))
            if len(stack) > 40:
                raise TooLong
    return count


def beam(rules, words, threshold, budget=600):
    states = [(Fraction(1), tuple(words), ("S",))]
    for weight, rest, stack in states:
        if len(states) > budget:
            raise TooLong
        after = list(next_states(rules, [0] * len(rules), True, rest, stack))
        states += [(weight / len(after), *s[2:]) for s in after if weight / len(after) > threshold]
    accepting = (weight for weight, rest, stack in states if not rest and not stack)
    return max(accepting, default=None), len(states), len(words) - min(len(s[1]) for s in states)
