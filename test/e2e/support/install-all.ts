// The tests install what they need when they first need it. CI does it ahead, beside other work.
import { installChromium, installLabelStudio } from "./install.ts";
import { migratedDatabase } from "./label-studio-process.ts";
import { installMoto } from "./moto.ts";
import { installPostgres } from "./postgres.ts";

installLabelStudio();
await migratedDatabase();
installChromium();
installPostgres();
installMoto();
