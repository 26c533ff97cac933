import type { ProtocolNode } from '../../../core/api/features/traffic/protocols.ts';

export interface TreeRow extends ProtocolNode {
  readonly depth: number;
  /** Missing where it has no children. */
  readonly open?: boolean;
}

const NUMBER_NAMES: Record<ProtocolNode['level'], string> = {
  link: 'Base layer',
  vlan: 'EtherType',
  vendor: 'OUI',
  network: 'Type',
  transport: 'IP protocol',
  application: 'Port',
  verb: 'Number',
};

export const numberName = (level: ProtocolNode['level']): string => NUMBER_NAMES[level];

export function numberText({ level, number }: Pick<ProtocolNode, 'level' | 'number'>): string {
  if (level === 'link') return '';
  const isHex = level === 'vlan' || level === 'vendor' || level === 'network';
  return isHex ? `0x${number.toString(16).padStart(4, '0')}` : String(number);
}

/** The rows in view, each level largest first. A search shows the protocols that match, with the way to them. */
export function treeRows(
  nodes: readonly ProtocolNode[],
  search: string,
  isOpen: (node: ProtocolNode) => boolean,
): TreeRow[] {
  const children = new Map<number | undefined, ProtocolNode[]>();
  for (const node of nodes.toSorted((a, b) => b.octets - a.octets || a.name.localeCompare(b.name))) {
    if (!children.get(node.parent)?.push(node)) children.set(node.parent, [node]);
  }
  const wanted = search.trim().toLowerCase();
  const matches = (node: ProtocolNode): boolean =>
    node.name.toLowerCase().includes(wanted) || numberText(node) === wanted;

  function rowsUnder(parent: number | undefined, depth: number): TreeRow[] {
    return (children.get(parent) ?? []).flatMap((node) => {
      const below = wanted || isOpen(node) ? rowsUnder(node.id, depth + 1) : [];
      if (below.length === 0 && !matches(node)) return [];
      const hasChildren = wanted ? below.length > 0 : children.has(node.id);
      return [{ ...node, depth, open: hasChildren ? below.length > 0 : undefined }, ...below];
    });
  }
  return rowsUnder(undefined, 0);
}
