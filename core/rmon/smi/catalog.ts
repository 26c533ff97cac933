import type { MibModule, MibObject, Oid } from '../../../mibs/module.ts';
import type { Convention } from '../../../mibs/syntax.ts';

interface Name {
  readonly module: string;
  readonly name: string;
}

export const objectsOf = (module: MibModule): MibObject[] => [
  ...Object.values(module.scalars),
  ...Object.values(module.tables).flatMap((table) => Object.values(table.columns)),
];

/** What a set of modules defines, for resolving the references between them. */
export class Catalog {
  private readonly byOid = new Map<string, Name[]>([['1', [{ module: '', name: 'iso' }]]]);
  private readonly homes = new Map<string, string[]>();
  private readonly conventions = new Map<string, Convention>();
  private readonly order: readonly string[];
  readonly indexObjects: ReadonlySet<string>;

  constructor(modules: readonly MibModule[]) {
    this.order = modules.map(({ name }) => name);
    this.indexObjects = new Set(modules.flatMap(({ tables }) => Object.values(tables).flatMap(({ index }) => index)));
    for (const module of modules) {
      for (const [name, oid] of Object.entries(module.nodes)) this.add(module, name, oid);
      for (const table of Object.values(module.tables)) {
        this.add(module, table.name, table.oid);
        this.add(module, table.entry, [...table.oid, 1]);
      }
      for (const { name, oid, syntax } of objectsOf(module)) {
        this.add(module, name, oid);
        for (let used = syntax.convention; used; used = used.syntax.convention) {
          this.conventions.set(`${used.module}::${used.name}`, used);
        }
      }
    }
  }

  /** The nearest named ancestor of an OID and the numbers after it. Later modules don't count: imports must not loop. */
  parentOf(oid: Oid, module: string): Name & { readonly rest: Oid } {
    for (let length = oid.length - 1; length > 0; length--) {
      const parent = this.byOid
        .get(oid.slice(0, length).join('.'))
        ?.findLast((name) => this.order.indexOf(name.module) <= this.order.indexOf(module));
      if (parent) return { ...parent, rest: oid.slice(length) };
    }
    throw new Error(`${module} has an OID outside iso: ${oid.join('.')}`);
  }

  /** The module that defines a name which `module` uses. */
  homeOf(name: string, module: string): string {
    const homes = this.homes.get(name);
    if (!homes) throw new Error(`${module} refers to ${name}, which no module defines`);
    return homes.includes(module) ? module : homes[0];
  }

  conventionsOf(module: string): Convention[] {
    return [...this.conventions.values()].filter((convention) => convention.module === module);
  }

  private add({ name: module }: MibModule, name: string, oid: Oid): void {
    const key = oid.join('.');
    this.byOid.set(key, [...(this.byOid.get(key) ?? []), { module, name }]);
    this.homes.set(name, [...(this.homes.get(name) ?? []), module]);
  }
}
