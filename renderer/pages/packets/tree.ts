import type { Field } from './types.ts';

export interface Node {
  readonly field: Field;
  /** Made of labels, so that the same line of another frame has the same key. */
  readonly key: string;
  readonly depth: number;
  readonly parent?: Node;
}

/** Every field, parents first. */
export function flatten(fields: readonly Field[], parent?: Node): Node[] {
  const counts = new Map<string, number>();
  return fields.flatMap((field) => {
    const name = field.name || field.label;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    const node = {
      field,
      key: `${parent?.key ?? ''}/${name}#${counts.get(name)}`,
      depth: parent ? parent.depth + 1 : 0,
      parent,
    };
    return [node, ...flatten(field.children, node)];
  });
}

export const ancestorsOf = ({ parent }: Node): Node[] => (parent ? [parent, ...ancestorsOf(parent)] : []);

/** The most specific line for an octet. Of several flags in one octet, it is the first. */
export function nodeAt(nodes: readonly Node[], source: number | undefined, offset: number): Node | undefined {
  const covering = nodes.filter(
    ({ field }) => field.source === source && offset >= field.offset && offset < field.offset + field.length,
  );
  return covering.find(({ field }) => field.children.length === 0) ?? covering.at(-1);
}
