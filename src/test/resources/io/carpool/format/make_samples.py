"""Writes the binary files of samples/ with NumPy, h5py and astropy: make_samples.py FOLDER.

Run n has the value 100 (n + 1) - 7 b + (5 n mod 3) / 4 in bin b, at k = (b + 1) / 8.
"""

import pickle
import sys
from pathlib import Path

import h5py
import numpy as np
from astropy.io import fits

K = np.arange(1, 6) / 8
RUNS = np.array([[100 * (n + 1) - 7 * b + 5 * n % 3 / 4 for b in range(5)] for n in range(3)])
RUN = RUNS[0]
SEEDS = np.array([17, 4, 2**53 + 1])
RECORDS = np.rec.fromarrays([K, RUN + 2j, np.arange(5)], names="k,power,modes")


def write_numpy(out: Path) -> None:
    np.save(out / "runs-fortran-big.npy", np.asfortranarray(RUNS.astype(">f4")))
    np.save(out / "run-records.npy", RECORDS)
    np.save(out / "objects.npy", np.array([{"k": 1}], dtype=object))
    (out / "run.pkl").write_bytes(pickle.dumps(RUN.tolist()))
    np.savez(out / "run.npz", k=K, power=RUN, note="z=0.5", extra=np.array({"h": 0.7}))
    np.savez_compressed(out / "runs.npz", k=K, seeds=SEEDS, nbody=RUNS, cola=RUNS / 2)


def write_hdf5(out: Path) -> None:
    with h5py.File(out / "run.h5", "w", userblock_size=512) as file:
        file["pk"] = RECORDS
    with h5py.File(out / "runs.h5", "w", libver="latest") as file:
        group = file.create_group("z0")
        group["k"] = K
        group["seed"] = [str(seed) for seed in SEEDS]
        group.create_dataset(
            "gzip", data=RUNS.astype(">f4"), chunks=(2, 2), compression="gzip", shuffle=True, fletcher32=True
        )
        group.create_dataset("lzf", data=RUNS, maxshape=(None, 5), chunks=(1, 5), compression="lzf")
        group["loop"] = group
    with h5py.File(out / "traps.h5", "w") as file:
        file["link"] = h5py.ExternalLink("run.h5", "/pk")
        file.create_dataset("huge", shape=(10**6, 10**6), dtype="f8", chunks=(10, 10))
        file.create_dataset("unwritten", shape=(5,), dtype="f8")
        file.create_dataset("half", shape=(4,), dtype="f8", chunks=(2,))[:2] = 1
        file["cube"] = np.ones((2, 2, 2))
    with h5py.File(out / "external.h5", "w") as file:
        file.create_dataset("pk", shape=(5,), dtype="f8", external=[("run.pkl", 0, 40)])


def write_fits(out: Path) -> None:
    def columns(form: str) -> list[fits.Column]:
        return [fits.Column("k", form, array=K), fits.Column("power", form, array=RUN)]

    packed = [fits.Column("k", "5D", array=[K]), fits.Column("power", "5E", array=[RUN])]
    tables = [
        fits.BinTableHDU.from_columns(columns("D"), name="BINARY"),
        fits.TableHDU.from_columns(columns("D15.7"), name="ASCII"),
        fits.BinTableHDU.from_columns(packed, name="PACKED"),
    ]
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto(out / "run.fits", overwrite=True)
    image = fits.PrimaryHDU(RUNS.copy())
    image.scale("int16", bscale=0.25, bzero=100)
    wide = [fits.Column("SEED", "K", array=SEEDS), fits.Column("PK", "5D", array=RUNS)]
    table = fits.BinTableHDU.from_columns(wide, name="WIDE")
    fits.HDUList([image, table]).writeto(out / "runs.fits", overwrite=True)


def write_data_vectors(out: Path) -> None:
    def table(name: str, cards: dict[str, object], **columns: object) -> fits.BinTableHDU:
        hdu = fits.BinTableHDU(np.rec.fromarrays(list(columns.values()), names=list(columns)))
        hdu.header.update({"EXTNAME": name, **cards})
        return hdu

    def sacc(kind: str, **columns: object) -> fits.BinTableHDU:
        return table(f"data:{kind}", {"SACCTYPE": "data", "SACCNAME": kind}, **columns)

    density = table("nz", {}, z=[0.1, 0.2], nz=[1.0, 2.0])
    tables = [
        sacc("xi_plus", tracer_0=["a"] * 2, tracer_1=["a"] * 2, value=[3.5, 4.5],
             theta=[1.0, 2.0], sacc_ordering=[2, 3]),
        sacc("cl_ee", tracer_0=["a"] * 4, tracer_1=list("aabb"), value=[1.5, 2.5, 5.5, 6.5],
             ell=[10.0, 20.0] * 2, sacc_ordering=[0, 1, 4, 5]),
    ]
    fits.HDUList([fits.PrimaryHDU(), density, *tables]).writeto(out / "sacc.fits", overwrite=True)
    tables = [
        table("xip", {"2PTDATA": True}, BIN1=[1] * 3, VALUE=[1.5, 2.5, 3.5], ANG=[2.0, 4.0, 8.0]),
        table("xim", {"2PTDATA": True}, BIN1=[1] * 2, VALUE=[4.5, 5.5], ANG=[4.0, 8.0]),
    ]
    fits.HDUList([fits.PrimaryHDU(), *tables, density]).writeto(out / "2pt.fits", overwrite=True)


def write_labels(out: Path) -> None:
    """The seeds of RUNS in each place where a format may keep them."""
    with h5py.File(out / "labels.h5", "w") as file:
        file.create_dataset("attribute/pk", data=RUNS).attrs["seeds"] = SEEDS
        file["above/seeds"] = SEEDS
        file["above/z0/pk"] = RUNS
        file.create_dataset("one/pk", data=RUN).attrs["seed"] = 17
        file["unnamed/pk"] = RUNS
        file["unnamed/phase"] = ["ph017", "ph004", "ph009"]
    image = fits.PrimaryHDU(RUNS)
    seeds = fits.BinTableHDU.from_columns([fits.Column("SEED", "K", array=SEEDS)], name="META")
    fits.HDUList([image, seeds]).writeto(out / "labels.fits", overwrite=True)


def write_other_orders(out: Path) -> None:
    np.save(out / "cube-fortran.npy", np.asfortranarray(np.stack([RUNS, -RUNS], axis=1)))
    with h5py.File(out / "octave.h5", "w") as file:
        for name, array in {"pk": RUNS, "k": K[None, :], "seeds": SEEDS[:, None]}.items():
            file[f"{name}/type"] = np.bytes_("matrix")
            file[f"{name}/value"] = array.T
            file[name].attrs["OCTAVE_NEW_FORMAT"] = np.uint8(1)
    with h5py.File(out / "julia.jld", "w", userblock_size=512) as file:
        file["pk"] = RUNS.T
    with open(out / "julia.jld", "r+b") as raw:
        raw.write(b"Julia data file (HDF5), version 0.1.3")


if __name__ == "__main__":
    for write in (
        write_numpy, write_hdf5, write_fits, write_data_vectors, write_labels, write_other_orders
    ):
        write(Path(sys.argv[1]))
