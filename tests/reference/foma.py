"""Random expressions and rules in foma's notation, and foma's own machine for each.

They keep clear of what foma gets wrong: `?` beside `.#.` in a restriction, directed rules in
parallel, insertions in parallel with other rules, and a mark on one side only.
"""

import subprocess

_POSTFIX = ["*", "+", ".r", ".i", ".u", ".l", "^2", "^<3", "^>1", "^{1,2}"]
_ANY = ["|", "", "", ".o.", ".P.", ".p.", ".O."]
_OF_ACCEPTORS = ["|", "", "", "&", "-", "/", "<", ">", "<>", ".o."]


def acceptor(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(["a", "a", "b", "b", "c", "?", "0", "{ab}", '"+N"', "\\a"])
    inner, draw = acceptor(rng, depth - 1), rng.random()
    if draw < 0.2:
        return f"[{inner}]{rng.choice(_POSTFIX)}"
    if draw < 0.35:
        return f"[{rng.choice(['~', '$', '$.', '$?'])}[{inner}]]"
    if draw < 0.42:
        return f"({inner})"
    return f"[{inner} {rng.choice(_OF_ACCEPTORS)} {acceptor(rng, depth - 1)}]"


def transducer(rng, depth):
    if not depth or rng.random() < 0.15:
        sides = acceptor(rng, rng.randrange(2)), acceptor(rng, rng.randrange(2))
        return rng.choice(["[[{}]:[{}]]", "[{} .x. {}]", "{}"]).format(*sides)
    if rng.random() < 0.3:
        return f"[{transducer(rng, depth - 1)}]{rng.choice(_POSTFIX)}"
    return f"[{transducer(rng, depth - 1)} {rng.choice(_ANY)} {transducer(rng, depth - 1)}]"


def _contexts(rng, wildcards=True):
    lefts = ["", "", "a", "b", "x", ".#.", "a b*", "[b|.#.]", "?", "\\a", ".#. ?"]
    rights = ["", "", "a", "b", "x", ".#.", "b* a", "[a|.#.]", "?", "\\b", "? .#."]
    lefts, rights = (each if wildcards else each[:-3] for each in (lefts, rights))
    pairs = [(rng.choice(lefts), rng.choice(rights)) for _ in range(rng.choice([1, 1, 2]))]
    return " , ".join(f"{left or '[]'} _ {right or '[]'}" for left, right in pairs)


def _change(rng, arrow):
    old = rng.choice(["a", "b", "a b", "a a", "a+", "[a|b]", "?", "a (b)", "[a b|b c]", "b* a"])
    new = rng.choice(["x", "0", "b", "a", "x y", "[x|y]", "x ... y"])
    return f"{old} {arrow} {new}"


def rule(rng):
    if rng.random() < 0.1:
        return f"[{rng.choice(['a', 'a b', 'b+'])} => {_contexts(rng, False)}]"
    if rng.random() < 0.15:
        arrow, tapes = rng.choice(["->", "(->)"]), rng.choice(["||", "//", "\\\\"])
        return f"[[..] {arrow} {rng.choice(['x', 'a', 'x y'])} {tapes} {_contexts(rng)}]"
    arrow = rng.choice(["->", "->", "->", "(->)", "@->", "@>"])
    is_directed = "@" in arrow

    def group():
        count = 1 if is_directed else rng.choice([1, 1, 2])
        changes = " , ".join(_change(rng, arrow) for _ in range(count))
        tapes = rng.choice(["||", "//"] if is_directed else ["||", "||", "//", "\\\\", "\\/"])
        return f"{changes} {tapes} {_contexts(rng)}" if rng.random() < 0.85 else changes

    return f"[{' ,, '.join(group() for _ in range(1 if is_directed else rng.choice([1, 1, 2])))}]"


def with_alphabet(expression):
    """One more word names the symbols that are on no arc, which foma's AT&T text would lose."""
    return f'[{expression}] | "<dead>" [a|b|c|x|y|"+N"]'


def compiled_by_foma(foma, expression, folder):
    """Give its AT&T text, or None if foma crashes, as it does on some empty languages."""
    written = folder / "foma.att"
    written.unlink(missing_ok=True)
    commands = ["-e", f"regex {with_alphabet(expression)};", "-e", f"write att {written.name}"]
    subprocess.run([foma, *commands, "-s"], cwd=folder, capture_output=True, timeout=60)
    return written.read_text(encoding="utf-8") if written.exists() else None
