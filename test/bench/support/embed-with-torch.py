"""The baseline: a folder of images through a model in PyTorch. Prints JSON."""
import json
import os
import sys
import time

os.nice(max(0, 10 - os.nice(0)))  # The priority at which ours run.

import torch
from PIL import Image
from transformers import AutoImageProcessor, AutoModel

folder, model_folder, size, *names = sys.argv[1:]
BATCH = 32
torch.set_num_threads(len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count())
model = AutoModel.from_pretrained(model_folder).eval()
whole = {"size": {"width": int(size), "height": int(size)}, "do_center_crop": False}
processor = AutoImageProcessor.from_pretrained(model_folder, **whole)


@torch.inference_mode()
def embed(batch):
    images = [Image.open(os.path.join(folder, name)) for name in batch]
    return model(**processor(images, return_tensors="pt")).pooler_output


embed(names[:BATCH])
start = time.perf_counter()
vectors = torch.cat([embed(names[at : at + BATCH]) for at in range(0, len(names), BATCH)])
seconds = time.perf_counter() - start
print(json.dumps({"version": torch.__version__, "seconds": seconds, "vectors": vectors.tolist()}))
