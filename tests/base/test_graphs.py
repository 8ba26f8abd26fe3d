import random

from gramlog.base.graphs import components, cycles, reachable, shortest_path


def test_reachable_goes_breadth_first():
    edges = {"a": "cb", "b": "a", "c": "d", "d": "", "e": "a"}
    assert reachable("aa", edges.get) == list("acbd")


def test_components_are_mutual_reachability_with_successors_first():
    for seed in range(200):
        rng = random.Random(seed)
        edges = {node: rng.sample(range(9), rng.randint(0, 2)) for node in range(9)}
        below = {node: set(reachable([node], edges.get)) for node in edges}
        seen = []
        for component in components(edges, edges.get):
            node = component[0]
            assert set(component) == {other for other in below[node] if node in below[other]}
            seen += component
            assert below[node] <= set(seen)
        assert sorted(seen) == sorted(edges)


def test_a_long_cycle_needs_no_recursion():
    (cycle,) = components([0], lambda node: [(node + 1) % 50_000])
    assert len(cycle) == 50_000


def test_cycles_and_shortest_paths():
    graph = {1: [2, 4], 2: [3], 3: [1, 5], 4: [5], 5: [6], 6: [6]}
    assert [sorted(each) for each in cycles([1], graph.get)] == [[6], [1, 2, 3]]
    assert shortest_path(1, 6, graph.get) == [1, 4, 5, 6]
    assert shortest_path(2, 2, graph.get) == [2]
    assert shortest_path(4, 1, graph.get) is None
