"""What the schemes know of an instance: who is nearest to whom, and how far (Definition 2.1)."""

from dataclasses import dataclass

import numpy as np

from bipoint.model.sets import A
from bipoint.rounding.bipoint_solution import BiPoint
from bipoint.rounding.instance import Floats, Indices, Instance
from bipoint.rounding.neighbours import nearest
from bipoint.rounding.partition import Partition


@dataclass(frozen=True)
class Geometry:
    """Facilities go by their positions in F1 or in F2, so one that lies in both has a copy in each.

    Attributes:
        f1_sets: The number of the set that holds each facility of F1. `f2_sets` has the same for F2.
        neighbours: Each facility of F2 has its first neighbour in row 0, and its second in row 1.
        radii: The distances r_1 and r_2 to these neighbours.
        i1: Each client's nearest facility of F1, at the distance `d1`. `i2` and `d2` are those in F2.
    """

    f1_sets: Indices
    f2_sets: Indices
    neighbours: Indices
    radii: Floats
    weights: Floats
    i1: Indices
    i2: Indices
    d1: Floats
    d2: Floats

    @property
    def lesser(self) -> Floats:
        """d: what each client pays if both its facilities are open (Definition 1.1)."""
        return np.minimum(self.d1, self.d2)

    @property
    def extra(self) -> Floats:
        """e: what each client pays on top of d if only its facility of F1 is open."""
        return self.d1 - self.lesser


def geometry_of(instance: Instance, bipoint: BiPoint, partition: Partition) -> Geometry:
    """F1 must have at least two facilities."""
    f1, f2 = bipoint.f1, bipoint.f2
    homes = {
        (index % 3 == A, facility): index
        for index, facilities in enumerate(partition.sets)
        for facility in facilities
    }
    neighbours, radii = nearest(instance, f2, f1, count=2)
    return Geometry(
        f1_sets=np.array([homes[True, facility] for facility in f1]),
        f2_sets=np.array([homes[False, facility] for facility in f2]),
        neighbours=neighbours,
        radii=radii,
        weights=instance.weights,
        i1=instance.assignment(f1),
        i2=instance.assignment(f2),
        d1=instance.connection(f1),
        d2=instance.connection(f2),
    )
