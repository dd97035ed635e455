"""dreadnaut's commands, against the program."""

import random
import re
import shutil
import subprocess

import pytest

from graphiso import InputError, read, read_all

INERT = ["c", "-a", "+m", "-p", "w=60", "y 3", "*=0", "k=0 1", '"_ g"', "! _\n", "$=7 $$", "V=0"]


def random_script(rng):
    size, origin, directed = rng.randrange(3, 8), rng.randrange(2), rng.random() < 0.5

    def some(count):
        return [str(node + origin) for node in rng.sample(range(size), count)]

    def steps():
        pairs = [some(2) for _ in range(rng.randrange(9))]
        if directed and rng.random() < 0.3:
            pairs.append(some(1) * 2)
        return " ".join(f"{v}{rng.choice([':', ' : '])}{rng.choice(['', '', '', '-', '- '])}{w}" for v, w in pairs)

    def partition():
        first, second = some(2)
        spans = f"f=[{origin}:{origin + 1}]"
        return rng.choice(["-f", f"f={first}", f"f [{first}|{second}]", f"f=[|{first},{second}|]", spans])

    script = [rng.choice(["An", "As"]), "d" if directed else "-d", f"$={origin} n={size}"]
    script += [partition(), rng.choice(["", "", "An", f"n={size}", "g ."]), f"g {steps()}."]
    dense = "As" not in script or "An" in script
    for _ in range(rng.randrange(4)):
        commands = [partition(), "_", "__", rng.choice(INERT), f"r {' '.join(some(2))};", "d" if directed else "-d"]
        script.append(rng.choice([*commands, f"e {steps()}."] if dense else commands))
    script.append(rng.choice(["", "", f"R {' '.join(some(2))};", f"-R {some(1)[0]};"]))
    return " ".join(script)


def numbers(text):
    spans = re.findall(r"(\d+)(?::(\d+))?", text)
    return [node for low, high in spans for node in range(int(low), int(high or low) + 1)]


@pytest.mark.skipif(not shutil.which("dreadnaut"), reason="needs nauty")
def test_random_scripts_mean_what_they_mean_to_dreadnaut(file):
    rng = random.Random(0)
    for _ in range(300):
        script = random_script(rng)
        done = subprocess.run(["dreadnaut"], input=f'{script} "\\nHERE" t &\n', capture_output=True, text=True)
        assert not done.stderr, script
        *rows, partition = done.stdout.partition("HERE")[2].strip().splitlines()
        lists = {int(row.split(":")[0]): numbers(row.partition(":")[2]) for row in rows}
        *_, graph = read_all(file("g.dre", script), directed=True)
        assert list(graph.nodes) == list(lists), script
        assert sorted(graph.edges()) == sorted((v, w) for v in lists for w in lists[v]), script
        colours = {node: colour for colour, cell in enumerate(partition.split("|")) for node in numbers(cell)}
        ours = graph.node_attrs.get("color", [0] * graph.node_count)
        assert list(ours) == [colours.get(node, 0) for node in graph.nodes], script


def test_colours_may_come_first_and_last_until_the_next_order(file):
    graphs = list(read_all(file("g.dre", "n=3 f=[1] g 1;2. x g 2. n=2 g 1. q n=9 g.")))
    assert [graph.node_attrs.get("color") for graph in graphs] == [(1, 0, 1), (1, 0, 1), None]


def test_the_complement(file):
    assert list(read(file("g.dre", "n=4 g 1;2;3;0. _ c x b")).edges()) == [(0, 2), (1, 3)]


@pytest.mark.parametrize("command", ["j", "%", "s=2", "sr=2", "i", "I", "O", "F=1", "FF", "<other", "r&", "PP 0;", "Z"])
def test_other_commands_are_refused(file, command):
    with pytest.raises(InputError, match="line 2: the dreadnaut command"):
        read(file("g.dre", f"n=3 g 1;2.\n{command}"))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("n=2 g 0 1.", 'only after the command "d"'),
        ("n=2 g 1 x.", "among the edges"),
        ("n=2 g\n\n5.", "line 3: there is no node 5"),
        ("n=2 g 1. f=[0|0]", "second time"),
        ("n=2 g 1. n=2 f=[0]", "colours no graph"),
        ("n=2 _", "needs a graph"),
        ("n=3 g 1;", "cut off"),
    ],
)
def test_refusals(file, script, message):
    with pytest.raises(InputError, match=message):
        read(file("g.dre", script))
