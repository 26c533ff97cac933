// `npm run bench -- [NAME…]` runs the named benchmarks, or all, and fails if one misses a goal.
import { cpus } from 'node:os';
import { formatTable } from '../../core/base/text/table.ts';
import setUpScratch from '../support/tools.ts';
import { BENCHMARKS, type Figure } from './goals.ts';

const rounded = (value: number): string =>
  value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

const isMet = ({ value, atMost = Infinity, atLeast = -Infinity }: Figure): boolean =>
  value <= atMost && value >= atLeast;

function goalOf(figure: Figure): string {
  const bound = figure.atMost ?? figure.atLeast;
  if (bound === undefined) return '';
  return `${isMet(figure) ? 'meets' : 'MISSES'} ${figure.atMost === undefined ? '≥' : '≤'} ${rounded(bound)}`;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!names.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`usage: npm run bench -- [${Object.keys(BENCHMARKS).join('|')}]…`);
  process.exit(2);
}

// With this set, Node reads every certificate before it runs a line of any program.
delete process.env.NODE_EXTRA_CA_CERTS;
process.on('exit', setUpScratch());
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
for (const name of names) {
  const figures = await BENCHMARKS[name]();
  const rows = figures.map((figure) => [figure.label, `${rounded(figure.value)} ${figure.unit}`, goalOf(figure)]);
  console.log(formatTable({ title: name, rows }));
  if (!figures.every(isMet)) process.exitCode = 1;
}
