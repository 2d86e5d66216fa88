"""Writes the files of this folder. It needs netCDF4, pyshp and rasterio; the tests do not."""
import gzip
import os

import netCDF4
import numpy as np
import rasterio
import shapefile

os.chdir(os.path.dirname(os.path.abspath(__file__)))


def exodus(name, kind):
    """A cube of rock [0, 1]³ and a pyramid of height 3 on it, with side sets and two steps of a variable."""
    with netCDF4.Dataset(name, "w", format=kind) as file:
        file.createDimension("time_step", None)

        def add(key, values, dtype, in_time=False):
            values = np.array(values, dtype)
            dims = [file.createDimension(f"{key}_{k}", n).name for k, n in enumerate(values.shape) if k or not in_time]
            variable = file.createVariable(key, dtype, ["time_step"] * in_time + dims)
            variable[:] = values
            return variable

        def add_names(key, names):
            add(key, [list(one.ljust(33, "\0")) for one in names], "S1")

        ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
        for axis, values in zip("xyz", zip(*[(x, y, z) for z in (0, 1) for x, y in ring], (0.5, 0.5, 4))):
            add(f"coord{axis}", values, "f8")
        add("eb_prop1", [1, 20], "i4")
        add_names("eb_names", ["rock", ""])
        add("connect1", [range(1, 9)], "i4").elem_type = "HEX8"
        add("connect2", [range(5, 10)], "i4").elem_type = "pyramid5"
        add("ss_prop1", [1, 7], "i4")
        add_names("ss_names", ["bottom", ""])
        for k, side in ((1, 5), (2, 2)):
            add(f"elem_ss{k}", [1], "i4")
            add(f"side_ss{k}", [side], "i4")
        add_names("name_elem_var", ["porosity"])
        add("vals_elem_var1eb1", [[0.5], [0.25]], "f8", in_time=True)
        add("vals_elem_var1eb2", [[0.5], [0.125]], "f8", in_time=True)


exodus("classic.exo", "NETCDF3_64BIT_OFFSET")
exodus("hdf5.exo", "NETCDF4")
with open("hdf5.exo", "rb") as plain, open("hdf5.exo.gz", "wb") as packed:
    packed.write(gzip.compress(plain.read(), mtime=0))
os.remove("hdf5.exo")

with shapefile.Writer("traces", shapeType=shapefile.POLYLINEZ) as writer:
    writer.field("Set", "C", 8)
    writer.field("transmissi", "F", 12, 8)
    writer.linez([[[0, 0, 5], [3, 4, 5]], [[9, 9, 0], [9, 9, -2]]])
    writer.record("černá", 1e-6)
    writer.linez([[[1, 1, 0], [1, 2, 0], [2, 2, 0]]])
    writer.record("b", 2e-6)
os.remove("traces.shx")

# Both hold the plane 10 + (x - 500000) / 10 + (y - 6000000) / 5, with no value in the north-east cell.
heights = 10 + np.arange(5, 40, 10) / 10 + np.arange(25, 0, -10)[:, None] / 5
for name, dtype, scale, options in (
    ("deflate.tif", "float32", 1, dict(compress="deflate", predictor=3, tiled=True, blockxsize=16, blockysize=16)),
    ("scaled-points.tif", "int16", 0.5, dict(compress="lzw", predictor=2, bigtiff="yes")),
):
    values = heights / scale
    values[0, 3] = -32768
    place = dict(crs="EPSG:32633", transform=rasterio.Affine(10, 0, 500000, 0, -10, 6000030))
    with rasterio.open(name, "w", "GTiff", 4, 3, 1, dtype=dtype, nodata=-32768, **place, **options) as file:
        file.write(values.astype(dtype), 1)
        if scale != 1:
            file.scales = [scale]
            file.update_tags(AREA_OR_POINT="Point")
