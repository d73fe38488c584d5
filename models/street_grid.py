"""A network from networkx: water mains on a street grid, as the town grows."""

import networkx

from rbd import Component, Network, System

print(f"{'grid':<8}{'pipes':>6}{'paths':>8}{'no water':>14}")
for size in (2, 3, 4, 5):
    streets = networkx.grid_2d_graph(size, size)
    for u, v, data in streets.edges(data=True):
        data["part"] = Component(f"pipe {u}-{v}", reliability=0.9)
    town = System(Network.from_networkx(streets, (0, 0), (size - 1, size - 1)))
    pipes, paths = streets.number_of_edges(), town.minimal_paths().count()
    print(f"{f'{size}x{size}':<8}{pipes:>6}{paths:>8}{town.unreliability():>14.8f}")
