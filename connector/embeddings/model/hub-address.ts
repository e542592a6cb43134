import { parseWebUrl } from "../../datasets/urls.ts";
import { UserError } from "../../errors.ts";

export function hubAddress(): URL {
  const typed = process.env.HF_ENDPOINT?.trim() || "https://huggingface.co";
  const address = parseWebUrl(typed.replace(/\/*$/, "/"));
  if (address) return address;
  throw new UserError(
    "invalid-setting",
    "HF_ENDPOINT is not an http or https address.",
    "Give the address of a mirror of the Hugging Face Hub, or unset it.",
  );
}
