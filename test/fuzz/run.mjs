// Fuzzes every parser of the built packages on both back ends: node run.mjs [COUNT] [SEED] [TARGET...]
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const [count = '100000', seed = String(Date.now() % 1e9), ...targets] = process.argv.slice(2);
const MAX_SHOWN = 20;

function start(flags) {
  const worker = fileURLToPath(new URL('worker.mjs', import.meta.url));
  const { stdout } = spawn(process.execPath, [...flags, worker, count, seed, ...targets], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return createInterface({ input: stdout })[Symbol.asyncIterator]();
}

const backEnds = [start([]), start(['--conditions=browser'])];
const tally = {};
let findings = 0;
for (let index = 0; index < Number(count); index++) {
  const [node, portable] = await Promise.all(backEnds.map(async (lines) => JSON.parse((await lines.next()).value)));
  const disagreement =
    node.outcome === portable.outcome
      ? undefined
      : `Node says ${node.outcome}, the portable back end ${portable.outcome}`;
  const fault = node.fault ?? portable.fault ?? disagreement;
  if (fault && ++findings <= MAX_SHOWN)
    console.error(`${node.name}, input ${index}, in base64: ${node.input}\n${fault}\n`);
  tally[node.name] ??= { parsed: 0, refused: 0 };
  tally[node.name][node.outcome?.startsWith('parsed') ? 'parsed' : 'refused']++;
}
console.log(JSON.stringify({ count: Number(count), seed: Number(seed), findings, tally }));
process.exitCode = findings > 0 ? 1 : 0;
