// The program of one worker thread of `team.ts`.
import { workerData } from "node:worker_threads";
import { runWorker, type TeamData } from "./team.js";

const { data, thread } = workerData as { data: TeamData; thread: number };
runWorker(data, thread);
