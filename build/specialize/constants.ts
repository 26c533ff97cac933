// V8 inlines a function only if its bytecode is short, and each `IpProtocol.tcp` makes that three steps longer.
import ts from 'typescript';
import type { Rule } from './edits.ts';

function isConstantTable(name: ts.Identifier, checker: ts.TypeChecker): boolean {
  const symbol = checker.getSymbolAtLocation(name);
  const own = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const declaration = own?.valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration) || declaration.type) return false;
  const { initializer } = declaration;
  const isConst = (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;
  return isConst && !!initializer && ts.isAsExpression(initializer) && ts.isConstTypeReference(initializer.type);
}

/** Writes the number for a member of a `const Table = { … } as const`. */
export const inlineConstants: Rule = (node, checker) => {
  if (!ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.expression)) return [];
  if (!isConstantTable(node.expression, checker)) return [];
  const type = checker.getTypeAtLocation(node);
  return type.isNumberLiteral() ? [{ start: node.getStart(), end: node.end, text: `(${type.value})` }] : [];
};
