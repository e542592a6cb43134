"""Writes the files beside it, with NumPy and pyarrow. Number c of row r is (r * (c + 3)) % 7 - c / 4."""
import os
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(os.path.dirname(os.path.abspath(__file__)))
row, column = np.indices((6, 8))
vectors = (row * (column + 3)) % 7 - column / 4
names = [f"café/{index}.jpg" for index in range(6)]

np.save("f2.npy", vectors.astype("<f2"))
np.save("f4-pooled.npy", vectors.astype("<f4").reshape(6, 8, 1, 1))
np.save("f8-big-endian.npy", vectors.astype(">f8"))
np.save("f4-fortran.npy", np.asfortranarray(vectors.astype("<f4")))
np.save("tokens.npy", vectors.astype("<f2").reshape(6, 2, 4))
np.save("names.npy", np.array(names))
np.save("numbers.npy", np.arange(6))
np.save("objects.npy", np.array(names, dtype=object))


def write(name, columns, **options):
    pq.write_table(pa.table(columns), f"{name}.parquet", store_schema=False, **options)


lists = vectors.tolist()
write("lists", {"label": range(6), "file_name": names, "embedding": lists})
halves = pa.FixedSizeListArray.from_arrays(vectors.astype("f2").ravel(), 8)
write(
    "small-pages",
    {"image": [{"bytes": b"", "path": name} for name in names], "dino": halves},
    row_group_size=4, data_page_size=1, write_batch_size=5, use_dictionary=False,
    compression="zstd", data_page_version="2.0",
)
write("spread", {**{str(at): vectors[:, at] for at in range(8)}, "__index_level_0__": names})
write("holes", {"id": names, "vector": [None, lists[1], [], [None] * 8, [0.0] * 8, lists[5]]})
write("ragged", {"id": names[:2], "vector": [lists[0], lists[1][:3]]})
write("no-vectors", {"image": names, "score": vectors[:, 0]})
