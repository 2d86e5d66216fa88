"""Times MEDCoupling's P0P0 remapping between the two meshes of a scene (see scene.hpp), and prints JSON."""

import json
import sys
import time

import medcoupling as mc
import numpy as np


def read_mesh(file, dim):
    coordinates, corners = np.fromfile(file, np.uint32, 2)
    xyz = np.fromfile(file, np.float64, coordinates).reshape(-1, 3)
    nodes = np.fromfile(file, np.uint32, corners)
    mesh = mc.MEDCoupling1SGTUMesh("mesh", mc.NORM_TETRA4 if dim == 3 else mc.NORM_TRI3)
    mesh.setCoords(mc.DataArrayDouble(xyz[:, :dim].copy()))
    mesh.setNodalConnectivity(mc.DataArrayInt(nodes.astype(f"int{mc.MEDCouplingSizeOfIDs()}")))
    return mesh.buildUnstructured()


with open(sys.argv[1], "rb") as scene:
    source, target = [read_mesh(scene, int(sys.argv[2])) for _ in range(2)]
remapper = mc.MEDCouplingRemapper()
start = time.perf_counter()
remapper.prepare(source, target, "P0P0")
seconds = time.perf_counter() - start
measure = sum(sum(row.values()) for row in remapper.getCrudeMatrix())
print(json.dumps({"seconds": seconds, "measure": measure, "version": mc.MEDCouplingVersionStr()}))
