// `npm run standards` rewrites the generated end of docs/standards.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { isReadable } from '../core/rmon/mib/writer.ts';
import { Probe } from '../core/probe/probe.ts';
import { MODULES } from '../mibs/index.ts';
import type { MibModule, MibObject } from '../mibs/module.ts';

export const PAGE = fileURLToPath(new URL('../docs/standards.md', import.meta.url));
const MARK = '<!-- The rest is written by `npm run standards`. -->';

const HEADINGS = ['| Module | Objects served | Writable | Not served |', '| - | -: | -: | - |'];

/** A table of which nothing is served is named in place of its columns. */
function rowOf({ registry }: Probe, { name, scalars, tables }: MibModule): string {
  const isServed = (object: MibObject): boolean => registry.objectNamed(object.name) !== undefined;
  const readable = (objects: Readonly<Record<string, MibObject>>): MibObject[] =>
    Object.values(objects).filter(isReadable);
  const objects = [scalars, ...Object.values(tables).map(({ columns }) => columns)].flatMap(readable);
  const served = objects.flatMap((object) => registry.objectNamed(object.name) ?? []);
  const missing = [
    ...readable(scalars).filter((object) => !isServed(object)),
    ...Object.values(tables).flatMap((table): { name: string }[] => {
      const columns = readable(table.columns);
      return columns.some(isServed) ? columns.filter((column) => !isServed(column)) : [table];
    }),
  ].map((object) => `\`${object.name}\``);
  const writable = served.filter(({ writer }) => writer).length;
  return `| ${name} | ${served.length} | ${writable} | ${missing.join(', ')} |`;
}

/** The page as it should be. The agent's own modules are not in a probe's registry until it is shared. */
export async function standardsPage(): Promise<string> {
  const probe = new Probe();
  const rows = MODULES.filter(({ name }) => !name.startsWith('SNMP')).map((module) => rowOf(probe, module));
  probe.close();
  const [introduction] = readFileSync(PAGE, 'utf8').split(MARK);
  const table = [...HEADINGS, ...rows].join('\n');
  return format([introduction, MARK, table].join('\n\n'), { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await standardsPage());
