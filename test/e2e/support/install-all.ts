// What the end-to-end tests need. They run this first; CI runs it ahead, beside other work.
import { installChromium, installLabelStudio } from "./install.ts";
import { migratedDatabase } from "./label-studio-process.ts";
import { installMoto } from "./moto.ts";
import { installPgBouncer } from "./pgbouncer.ts";
import { installPostgres } from "./postgres.ts";

installLabelStudio();
await migratedDatabase();
installChromium();
installPostgres();
installPgBouncer();
installMoto();
