import type { MibModule, MibNotification, MibObject, MibTable, Oid, Status } from '../../../mibs/module.ts';
import { type Convention, type Range, type Syntax, within } from '../../../mibs/syntax.ts';
import { MACROS, REMORA_SMI, SMI_TYPES, SNMPV2_SMI } from './base-modules.ts';
import { type Catalog, objectsOf } from './catalog.ts';

export const GENERATED_MARK = '-- Written by "remora mibs": structure only, and only what Remora uses.';

const MAX_OID_LENGTH = 128;
const REVISED = '"202612210000Z"';
const STATUSES: readonly Status[] = ['current', 'deprecated', 'obsolete'];
const KEYWORDS: Partial<Record<Syntax['base'], string>> = {
  OctetString: 'OCTET STRING',
  ObjectIdentifier: 'OBJECT IDENTIFIER',
  Bits: 'BITS',
};

type Clause = readonly [keyword: string, value: string | undefined];
type Described = Pick<MibObject, 'status' | 'description'>;

const quoted = (text: string | undefined): string | undefined => text && `"${text.replaceAll('"', "'")}"`;
const capitalized = (name: string): string => name[0].toUpperCase() + name.slice(1);
const braced = (items: readonly string[]): string =>
  items.length < 4 ? `{ ${items.join(', ')} }` : `{\n        ${items.join(',\n        ')}\n    }`;
const rangeList = (ranges: readonly Range[]): string =>
  ranges.map(([min, max]) => (min === max ? min : `${min}..${max}`)).join(' | ');
const clauseLines = (clauses: readonly Clause[]): string[] =>
  clauses.flatMap(([keyword, value]) => (value === undefined ? [] : `    ${keyword.padEnd(11)} ${value}`.trimEnd()));

/** One module in SMIv2 (RFC 2578). `number` places its conformance groups under the project's root. */
export const moduleText = (module: MibModule, number: number, catalog: Catalog): string =>
  new ModuleWriter(module, catalog).text(number);

class ModuleWriter {
  private readonly imports = new Map<string, Set<string>>();

  constructor(
    private readonly module: MibModule,
    private readonly catalog: Catalog,
  ) {}

  text(number: number): string {
    const { module } = this;
    const body = [
      ...(module.identity ? [this.identity()] : []),
      ...this.notation(),
      ...Object.entries(module.nodes)
        .filter(([name]) => name !== module.identity)
        .map(([name, oid]) => `${name} OBJECT IDENTIFIER ::= ${this.place(oid)}`),
      ...this.catalog.conventionsOf(module.name).map((convention) => this.convention(convention)),
      ...Object.values(module.scalars).map((scalar) => this.object(scalar)),
      ...Object.values(module.tables).flatMap((table) => this.table(table)),
      ...Object.values(module.notifications).map((notification) => this.notification(notification)),
      ...this.conformance(number),
    ];
    const imports = [...this.imports].map(([from, names]) => `    ${[...names].join(',\n    ')}\n        FROM ${from}`);
    const head = imports.length > 0 ? [`IMPORTS\n${imports.join('\n')};`] : [];
    return [GENERATED_MARK, `${module.name} DEFINITIONS ::= BEGIN`, ...head, ...body, 'END\n'].join('\n\n');
  }

  /** Returns the name, having imported it if need be. */
  private use(name: string, from = this.catalog.homeOf(name, this.module.name)): string {
    if (from && from !== this.module.name)
      this.imports.set(from, (this.imports.get(from) ?? new Set<string>()).add(name));
    return name;
  }

  private macro(name: string): string {
    return this.use(
      name,
      Object.keys(MACROS).find((module) => MACROS[module].includes(name)),
    );
  }

  private place(oid: Oid): string {
    const parent = this.catalog.parentOf(oid, this.module.name);
    return `{ ${this.use(parent.name, parent.module)} ${parent.rest.join(' ')} }`;
  }

  private definition(name: string, macro: string, clauses: readonly Clause[], place: string): string {
    return [`${name} ${this.macro(macro)}`, ...clauseLines(clauses), `    ::= ${place}`].join('\n');
  }

  private described({ status = 'current', description }: Described): Clause[] {
    return [
      ['STATUS', status],
      ['DESCRIPTION', quoted(description ?? `See the specification of ${this.module.name}.`)],
    ];
  }

  private notation(): string[] {
    const macros = (MACROS[this.module.name] ?? []).map((name) => `${name} MACRO ::=\nBEGIN\nEND`);
    if (this.module !== SNMPV2_SMI) return macros;
    return [
      ...macros,
      ...Object.entries(SMI_TYPES).map(([name, type]) => `${name} ::= ${type}`),
      'zeroDotZero OBJECT IDENTIFIER ::= { 0 0 }',
    ];
  }

  private identity(): string {
    const { identity, name, nodes } = this.module;
    const clauses: Clause[] = [
      ['LAST-UPDATED', REVISED],
      ['ORGANIZATION', '"The Remora project"'],
      ['CONTACT-INFO', '"See the README of Remora."'],
      ['DESCRIPTION', `"The structure of ${name} as Remora knows it."`],
      ['REVISION', REVISED],
      ['DESCRIPTION', '"The first generated version."'],
    ];
    return this.definition(identity, 'MODULE-IDENTITY', clauses, this.place(nodes[identity]));
  }

  /** A syntax without its refinements, as a SEQUENCE wants it. */
  private typeName({ base, labels, convention }: Syntax): string {
    if (convention) return this.use(convention.name, convention.module);
    return KEYWORDS[base] ?? (labels ? 'INTEGER' : this.use(base, SNMPV2_SMI.name));
  }

  private syntax(syntax: Syntax): string {
    const { base, labels, ranges, convention } = syntax;
    const name = this.typeName(syntax);
    if (labels && labels !== convention?.syntax.labels) {
      return `${name} ${braced(Object.entries(labels).map(([label, value]) => `${label}(${value})`))}`;
    }
    if (ranges.length === 0 || ranges === convention?.syntax.ranges) return name;
    return base === 'OctetString' ? `${name} (SIZE (${rangeList(ranges)}))` : `${name} (${rangeList(ranges)})`;
  }

  private convention({ name, hint, syntax }: Convention): string {
    const clauses: Clause[] = [['DISPLAY-HINT', quoted(hint)], ...this.described({}), ['SYNTAX', this.syntax(syntax)]];
    return [`${name} ::= ${this.macro('TEXTUAL-CONVENTION')}`, ...clauseLines(clauses)].join('\n');
  }

  private object(object: MibObject): string {
    const { name, syntax } = object;
    // RFC 2819 indexes by strings of any size, which smilint rejects. No instance can be longer than an OID anyway.
    const unbounded =
      syntax.base === 'OctetString' && syntax.ranges.length === 0 && this.catalog.indexObjects.has(name);
    const fallback = typeof object.default === 'string' && !syntax.labels ? `"${object.default}"` : object.default;
    const clauses: Clause[] = [
      ['SYNTAX', this.syntax(unbounded ? within(syntax, [0, MAX_OID_LENGTH]) : syntax)],
      ['UNITS', quoted(object.units)],
      ['MAX-ACCESS', object.access],
      ...this.described(object),
      ['DEFVAL', fallback === undefined ? undefined : `{ ${fallback} }`],
    ];
    return this.definition(name, 'OBJECT-TYPE', clauses, this.place(object.oid));
  }

  private table(table: MibTable): string[] {
    const type = capitalized(table.entry);
    const columns = Object.values(table.columns).sort((a, b) => a.oid.at(-1)! - b.oid.at(-1)!);
    const part = (name: string, syntax: string, oid: Oid, ...more: Clause[]): string =>
      this.definition(
        name,
        'OBJECT-TYPE',
        [['SYNTAX', syntax], ['MAX-ACCESS', 'not-accessible'], ...this.described(table), ...more],
        this.place(oid),
      );
    const fields = columns.map(({ name, syntax }) => `    ${name} ${this.typeName(syntax)}`);
    return [
      part(table.name, `SEQUENCE OF ${type}`, table.oid),
      part(table.entry, type, [...table.oid, 1], this.index(table)),
      `${type} ::= SEQUENCE {\n${fields.join(',\n')}\n}`,
      ...columns.map((column) => this.object(column)),
    ];
  }

  private index({ augments, index, implied }: MibTable): Clause {
    if (augments) return ['AUGMENTS', braced([this.use(augments)])];
    const parts = index.map((name, i) => (implied && i === index.length - 1 ? 'IMPLIED ' : '') + this.use(name));
    return ['INDEX', braced(parts)];
  }

  private notification(notification: MibNotification): string {
    const objects = notification.objects.map((name) => this.use(name));
    const clauses: Clause[] = [['OBJECTS', objects[0] && braced(objects)], ...this.described(notification)];
    return this.definition(notification.name, 'NOTIFICATION-TYPE', clauses, this.place(notification.oid));
  }

  /** SMIv2 wants every object in a group. These groups are Remora's own, so they lie under its root. */
  private conformance(number: number): string[] {
    const root = `remora${number}`;
    const objects = objectsOf(this.module).filter(({ access }) => access !== 'not-accessible');
    const kinds = [
      ['OBJECT-GROUP', 'OBJECTS', 'Objects', objects],
      ['NOTIFICATION-GROUP', 'NOTIFICATIONS', 'Notifications', Object.values(this.module.notifications)],
    ] as const;
    const groups = kinds
      .flatMap(([macro, keyword, noun, all]) =>
        STATUSES.map((status) => {
          const members = all.filter((member) => (member.status ?? 'current') === status).map(({ name }) => name);
          return { name: root + capitalized(status) + noun, macro, keyword, status, members };
        }),
      )
      .filter(({ members }) => members.length > 0);
    if (groups.length === 0) return [];
    const description = 'Everything of this status that the module describes.';
    const current = groups.filter(({ status }) => status === 'current').map(({ name }) => name);
    const compliance: Clause[] = [
      ...this.described({ description: 'The current groups of the module.' }),
      ['MODULE', ''],
      ['MANDATORY-GROUPS', current[0] && braced(current)],
    ];
    return [
      `${root} OBJECT IDENTIFIER ::= ${this.place([...REMORA_SMI.nodes.remoraGroups, number])}`,
      ...groups.map(({ name, macro, keyword, status, members }, i) =>
        this.definition(
          name,
          macro,
          [[keyword, braced(members)], ...this.described({ status, description })],
          `{ ${root} ${i + 2} }`,
        ),
      ),
      this.definition(`${root}Compliance`, 'MODULE-COMPLIANCE', compliance, `{ ${root} 1 }`),
    ];
  }
}
