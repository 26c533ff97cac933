import type ts from 'typescript';

/** Replaces the text from `start` to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** What should change in one node, whose children are asked in their turn. */
export type Rule = (node: ts.Node, checker: ts.TypeChecker) => Edit[];

export const wrap = (node: ts.Node, before: string, after: string): Edit[] => [
  { start: node.getStart(), end: node.getStart(), text: before },
  { start: node.end, end: node.end, text: after },
];

export const alternativesOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);

export function rewrite(file: ts.SourceFile, checker: ts.TypeChecker, rules: readonly Rule[]): string {
  const edits: Edit[] = [];
  const visit = (node: ts.Node): void => {
    for (const rule of rules) edits.push(...rule(node, checker));
    node.forEachChild(visit);
  };
  visit(file);
  let [result, copied] = ['', 0];
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
    result += file.text.slice(copied, start) + text;
    copied = end;
  }
  return result + file.text.slice(copied);
}
