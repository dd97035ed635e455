"""Small files that ask for much memory are refused before it is allocated."""

import tracemalloc

import pytest

from graphiso import InputError, Limits, read

MANY = range(8000)


def each(pattern, numbers=MANY):
    return "".join(pattern.format(i) for i in numbers)


def graphml(keys, nodes):
    return f"<graphml>{keys}<graph>{nodes}</graph></graphml>"


def gexf(attributes, nodes):
    return f'<gexf><graph><attributes class="node">{attributes}</attributes><nodes>{nodes}</nodes></graph></gexf>'


EXPANDING = {
    "groups.dot": "graph {{" + each("a{} ", range(4900)) + "} -- {" + each("b{} ", range(4900)) + "}}",
    "strict.dot": "strict graph { subgraph s {" + each("{} ", range(300)) + "}" + " -- subgraph s {}" * 2000 + "}",
    "node defaults.dot": "graph { node [" + each("k{}=1 ") + "] " + each("{} ") + "}",
    "edge defaults.dot": "graph { edge [" + each("k{}=1 ") + "] " + each("{} -- ") + "a }",
    "scopes.dot": "graph { node [" + each("k{}=1 ") + "] " + each("subgraph s{0} {{ node [a=1] {0} }}") + "}",
    "list.dot": "graph { " + each("{},") + "a [" + each("k{}=1 ") + "]}",
    "keys.dot": "graph { " + each("{0} [k{0}=1] ") + "}",
    "nested.dot": "graph " + "{" * 190 + each("{} ", range(30000)) + "}" * 190,
    "label.net": '*Vertices 20000000\n1 "a"\n',
    "last label.net": '*Vertices 20000000\n20000000 "a"\n',
    "modes.net": "*Vertices 20000000 5\n",
    "keys.gml": "graph [" + each("node [ id {0} k{0} 1 ]") + "]",
    "names.gml": "graph [ node [ " + "a" * 50000 + " [" + each("k{} 1 ") + "]]]",
    "keys.graphml": graphml("", each('<node id="{0}"><data key="{0}">1</data></node>')),
    "first node.graphml": graphml(
        "", f"<node id='a'>{each('<data key={0!r}/>', map(str, MANY))}</node>" + each('<node id="{}"/>')
    ),
    "defaults.graphml": graphml(each('<key id="{}"><default>1</default></key>'), each('<node id="{}"/>')),
    "keys.gexf": gexf("", each('<node id="{0}"><attvalues><attvalue for="{0}" value="1"/></attvalues></node>')),
    "defaults.gexf": gexf(each('<attribute id="{}"><default>1</default></attribute>'), each('<node id="{}"/>')),
    "complement.dre": "n=100000 g . _",
    "colours.dre": "n=20000000 g . f=[0]",
    "relabelled.dre": "n=20000000 g . r;",
}


@pytest.mark.parametrize("name", EXPANDING)
def test_refused_in_proportionate_memory(file, name):
    path = file(name, EXPANDING[name])
    limits = Limits(max_expansion=50)  # keeps the test quick: only the first 64 MiB are granted
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="--limit expansion"):
            read(path, limits=limits)
        assert tracemalloc.get_traced_memory()[1] < 100 << 20
    finally:
        tracemalloc.stop()


def test_the_limit_can_be_raised(file):
    path = file("g.dot", "graph {{" + each("a{} ", range(1100)) + "} -- {" + each("b{} ", range(1000)) + "}}")
    with pytest.raises(InputError, match="--limit expansion"):
        read(path)
    assert read(path, limits=Limits(max_expansion=10**5)).edge_count == 1_100_000
