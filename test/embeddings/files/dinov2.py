"""Writes a DINOv2 of a few thousand random weights, and what transformers makes of one input."""
import json
import os
import torch
from transformers import Dinov2Config, Dinov2Model

folder = os.path.join(os.path.dirname(os.path.abspath(__file__)), "dinov2")
torch.manual_seed(0)
torch.set_grad_enabled(False)
sizes = dict(hidden_size=8, num_hidden_layers=2, num_attention_heads=2, patch_size=4, image_size=28)
model = Dinov2Model(Dinov2Config(**sizes)).eval()
for weights in model.parameters():
    weights.normal_(0, 0.5)
model.save_pretrained(folder)

# Byte n of a picture of 16 by 12 pixels is n * n % 251.
pixels = (torch.arange(12 * 16 * 3) ** 2 % 251).reshape(1, 12, 16, 3).permute(0, 3, 1, 2) / 255
for name, content in {
    "preprocessor_config": {"size": {"width": 16, "height": 12}},
    "output": model(pixels).pooler_output[0].tolist(),
}.items():
    with open(os.path.join(folder, f"{name}.json"), "w") as file:
        json.dump(content, file)
