"""Writes the files beside it, each with its format's own tools.

Needs zip, GNU tar, and `pip install datasets webdataset pillow`. All hold the same 12 pictures:
`light/0.png` to `light/3.png`, and `dark/4.png` to `dark/11.png`, each of one grey.
"""
import io, os, shutil, subprocess, tarfile, tempfile, zipfile
import datasets, pyarrow as pa, pyarrow.parquet as pq, webdataset
from PIL import Image

here = os.path.dirname(os.path.abspath(__file__))
out = lambda name: os.path.join(here, name)
for name in os.listdir(here):
    if name != "write.py":
        shutil.rmtree(out(name)) if os.path.isdir(out(name)) else os.remove(out(name))
spot = lambda i: "light" if i < 4 else "dark"
path = lambda i: f"{spot(i)}/{i}.png"
ALL = range(12)
LONG = "a folder with a long name é/" * 5


def png(i):
    file = io.BytesIO()
    Image.new("L", (8, 8), 250 - i if i < 4 else i).save(file, "PNG")
    return file.getvalue()


os.chdir(tempfile.mkdtemp())
for i in ALL:
    for folder in ["", LONG]:
        os.makedirs(folder + spot(i), exist_ok=True)
        open(folder + path(i), "wb").write(png(i))
run = lambda *words, **more: subprocess.run(words, check=True, **more)

run("zip", "-qr", out("info-zip.zip"), "light", "dark")
run("zip", "-qr", "-fz", out("zip64.zip"), "light", "dark")
run("zip", "-qr", "-P", "secret", out("password.zip"), "light")
streamed = run("zip", "-qr", "-", "light", "dark", stdout=subprocess.PIPE).stdout
open(out("streamed.zip"), "wb").write(streamed)
for name, method in [("python", zipfile.ZIP_DEFLATED), ("bzip2", zipfile.ZIP_BZIP2)]:
    with zipfile.ZipFile(out(f"{name}.zip"), "w", method) as archive:
        for i in ALL:
            archive.writestr(path(i), png(i))
for encoding, names in {
    "utf-8": ["zoë.png", "写真.png"],
    "cp437": ["zoë.png", "müller.png"],
    "shift_jis": ["これは高齢の女性の写真の表.png", "こどもたちのしゃしんです.png"],
}.items():
    raw = [name.encode(encoding) for name in names]
    for i, name in enumerate(raw):
        open(name, "wb").write(png(i))
    run("zip", "-q", "-nw", out(f"names-{encoding}.zip"), *raw, env={**os.environ, "LC_ALL": "C"})

tar = ["tar", "-b1", "--owner=0", "--group=0", "--numeric-owner", "-c"]
for format in ["gnu", "pax", "ustar"]:
    run(*tar, f"--format={format}", "-f", out(f"long-{format}.tar"), LONG + path(0), LONG + path(4))
run(*tar, "--format=v7", "-f", out("v7.tar"), "./light", "./dark")
run(*tar, "-zf", out("whole.tar.gz"), "light", "dark")
os.link(path(0), "hard.png")
os.symlink(path(1), "soft.png")
os.symlink("elsewhere.png", "broken.png")
run(*tar, "-f", out("links.tar"), path(0), path(1), "hard.png", "soft.png", "broken.png")
with tarfile.open(out("python.tar"), "w") as archive:
    for i in ALL:
        entry = tarfile.TarInfo(path(i))
        entry.size = len(png(i))
        archive.addfile(entry, io.BytesIO(png(i)))

os.mkdir(out("webdataset"))
with webdataset.ShardWriter(out("webdataset/%03d.tar"), maxcount=6, mtime=0, verbose=0) as shards:
    for i in ALL:
        about = {"spot": spot(i), "exif": {"kind": spot(i)}, "score?": float("nan")}
        shards.write({"__key__": str(i), "png": png(i), "cls": int(i < 4), "txt": spot(i), "json": about})

features = datasets.Features({"image": datasets.Image(), "label": datasets.ClassLabel(names=["dark", "light"])})
images = [{"bytes": png(i), "path": f"{i}.png"} for i in ALL]
hub = datasets.Dataset.from_dict({"image": images, "label": [int(i < 4) for i in ALL]}, features)
os.mkdir(out("hub"))
for shard in range(2):
    hub.shard(2, shard).to_parquet(out(f"hub/train-0000{shard}-of-00002.parquet"), batch_size=4)

spots = [spot(i) for i in ALL]
plain = pa.table({"spot": spots, "image": [png(i) for i in ALL]})
small = dict(row_group_size=7, data_page_size=1, write_batch_size=2, store_schema=False)
pq.write_table(plain, out("pages-v1.parquet"), dictionary_pagesize_limit=200, **small)
pq.write_table(plain, out("pages-v2.parquet"), data_page_version="2.0", compression="zstd", use_dictionary=False, **small)
# Images of 40 kB, most of it padding, so that they straddle Snappy's blocks.
padded = pa.table({"image": [png(i) + bytes([i]) * 40000 for i in ALL]})
pq.write_table(padded, out("blocks-v1.parquet"), write_statistics=False)
pq.write_table(padded, out("blocks-v2.parquet"), write_statistics=False, data_page_version="2.0", use_dictionary=False)
rows = [{"bytes": png(0), "path": "1.png"}, None, {"bytes": None, "path": "far.png"}, {"bytes": png(1), "path": "1.png"}]
both = [{"bytes": png(i), "path": None} for i in range(4)]
pq.write_table(pa.table({"image": rows, "right": both, "mask": both}), out("holes.parquet"), compression="gzip")
pq.write_table(pa.table({"file_name": [path(i) for i in ALL], "spot": spots}), out("paths.parquet"), row_group_size=5)
