// `npm run standards` rewrites the generated end of docs/standards.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { isReadable } from '../core/rmon/mib/writer.ts';
import { Probe } from '../core/probe/probe.ts';
import { MODULES } from '../mibs/index.ts';
import type { MibModule, MibObject, Oid } from '../mibs/module.ts';

export const PAGE = fileURLToPath(new URL('../docs/standards.md', import.meta.url));
const MARK = '<!-- The rest is written by `npm run standards`. -->';

const code = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

function describe({ registry }: Probe, { name, scalars, tables, notifications }: MibModule): string {
  const row = (title: string, oid: Oid, objects: readonly MibObject[]): string[] => {
    const readable = objects.filter(isReadable);
    if (readable.length === 0) return [];
    const served = readable.flatMap((object) => registry.objectNamed(object.name) ?? []);
    const writable = served.filter(({ writer }) => writer).length;
    return [`| ${title} | ${oid.join('.')} | ${served.length} of ${readable.length} | ${writable || ''} |`];
  };
  const rows = [
    ...row('scalars', [], Object.values(scalars)),
    ...Object.values(tables).flatMap((table) => row(code([table.name]), table.oid, Object.values(table.columns))),
  ];
  const sent = Object.keys(notifications);
  return [
    `### ${name}`,
    ...(sent.length > 0 ? [`Notifications: ${code(sent)}.`] : []),
    ...(rows.length > 0
      ? [['| Table | OID | Objects served | Writable |', '| - | - | -: | -: |', ...rows].join('\n')]
      : []),
  ].join('\n\n');
}

/** The page as it should be. The agent's own modules are not in a probe's registry until it is shared. */
export async function standardsPage(): Promise<string> {
  const probe = new Probe();
  const modules = MODULES.filter(({ name }) => !name.startsWith('SNMP')).map((module) => describe(probe, module));
  probe.close();
  const [introduction] = readFileSync(PAGE, 'utf8').split(MARK);
  return format([introduction, MARK, ...modules].join('\n\n'), { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await standardsPage());
