import { verify } from "./checksum.js";
import { isOurs } from "./libraries/index.js";
import { countsBytes, type Heat, type Trial } from "./plan.js";
import { type Results, ratio, record } from "./results.js";

/** A peer or JSON at under this share of the fastest peer's speed, in every operation, decides nothing. */
const FAR_BEHIND = 0.5;

/**
 * Runs every heat once per round, so that a disturbance costs each library at most one of its rounds. The first round
 * is always whole, and verifies checksums. A later one starts no heat after `deadline`.
 */
export async function race(heats: Heat[], rounds: number, deadline: number, results: Results): Promise<void> {
  const failed = new Set<Trial>();
  for (let round = 0; round < rounds; round++) {
    for (const [index, heat] of heats.entries()) {
      if (round > 0 && performance.now() > deadline) {
        results.setup.push(`Time ran out in round ${round + 1}, after ${index} of ${heats.length} groups of cases.`);
        return;
      }
      progress(`round ${round + 1} of ${rounds}: ${heat.engine}, ${heat.workload}`);
      const trials = heat.trials.filter((trial) => round === 0 || (!failed.has(trial) && isOpen(heat, trial, results)));
      for (const trial of round % 2 === 0 ? trials : trials.reverse()) {
        try {
          await runTrial(heat, trial, round === 0, results);
        } catch (error) {
          failed.add(trial);
          results.failures.push(`${trial.library} on ${heat.engine}, ${heat.workload}: ${(error as Error).message}`);
        }
      }
    }
  }
}

async function runTrial(
  { engine, workload, expected }: Heat,
  trial: Trial,
  checks: boolean,
  results: Results,
): Promise<void> {
  const { values, digests } = await trial.run(checks);
  if (checks) verify(trial.operations, digests, expected);
  for (const operation of trial.operations) {
    record(results, { engine, workload, operation }, trial.library, values[operation]!);
  }
}

/** Whether another round could change a ratio. Counts of bytes do not vary, and no document shows `borrowInput`. */
function isOpen({ engine, workload }: Heat, { library, operations }: Trial, results: Results): boolean {
  if (library === "boundbuf-borrow") return false;
  const timed = operations.filter((operation) => !countsBytes(operation));
  return timed.some(
    (operation) => isOurs(library) || (ratio(results, { engine, workload, operation }, library) ?? 1) >= FAR_BEHIND,
  );
}

/** Shows what is going on, in one line of a terminal. */
export function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
