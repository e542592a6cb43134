// One audit in a process of its own, so that the peak memory is that audit's.
import { Inquiry } from "../../../connector/quality/inquiry.ts";
import { NO_QUALITY, STANDARD_QUALITY } from "../../../connector/quality/settings.ts";
import { honestTeam, work } from "../../../connector/simulation/simulate.ts";
import { minorities } from "../../support/populations.ts";

const { size, strategy, checked } = JSON.parse(process.argv[2]);
const { settings, truth } = minorities(size, [10, 20, 30], { strategy });
const start = performance.now();
const inquiry = new Inquiry(settings, checked ? STANDARD_QUALITY : NO_QUALITY);
const ready = performance.now();
work(inquiry, honestTeam(settings, truth), () => 0);
const { tasks } = inquiry.result();
const end = performance.now();
const megabytes = process.resourceUsage().maxRSS / 1024;
const microseconds = (1000 * (end - ready)) / tasks;
console.log(JSON.stringify({ tasks, seconds: (end - start) / 1000, microseconds, megabytes }));
