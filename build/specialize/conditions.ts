// V8 keeps no record of what a condition has been. For `if (flag)` it compiles a test for every kind of value.
import ts from 'typescript';
import { alternativesOf, type Edit, type Rule, wrap } from './edits.ts';

const { SyntaxKind: Kind, TypeFlags: Type } = ts;

const isOnly = (node: ts.Node, flags: ts.TypeFlags, checker: ts.TypeChecker): boolean =>
  alternativesOf(checker.getTypeAtLocation(node)).every((type) => (type.flags & flags) !== 0);

const isLogical = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) &&
  (node.operatorToken.kind === Kind.AmpersandAmpersandToken || node.operatorToken.kind === Kind.BarBarToken);

const isEquality = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) &&
  (node.operatorToken.kind === Kind.EqualsEqualsEqualsToken ||
    node.operatorToken.kind === Kind.ExclamationEqualsEqualsToken);

/** Whether nothing but its truth is used. */
function isCondition(node: ts.Node, checker: ts.TypeChecker): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return isCondition(parent, checker);
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) return parent.expression === node;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === Kind.ExclamationToken;
  if (isLogical(parent) && isCondition(parent, checker)) return true;
  const isBoolean = (part: ts.Node): boolean => isOnly(part, Type.BooleanLiteral, checker);
  if (isLogical(parent)) return parent.left === node && isBoolean(node);
  // Two booleans are compared by a call, unless V8 can see that they are such.
  if (!isEquality(parent) || [Kind.TrueKeyword, Kind.FalseKeyword].includes(parent.right.kind)) return false;
  return isBoolean(parent.left) && isBoolean(parent.right);
}

/** Writes `flag === true` for `flag`, and `record !== undefined` for `record`. */
export const explicitConditions: Rule = (node, checker): Edit[] => {
  const isValue = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node);
  if (!isValue || !isCondition(node, checker)) return [];
  if (isOnly(node, Type.BooleanLiteral | Type.Undefined, checker)) return wrap(node, '(', ' === true)');
  const types = alternativesOf(checker.getTypeAtLocation(node));
  // Only classes: a number or a string can have the shape of an interface.
  const isInstance = (type: ts.Type): boolean => ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) !== 0;
  const mayBeAbsent = types.some(({ flags }) => (flags & Type.Undefined) !== 0);
  const isRecord = mayBeAbsent && types.every((type) => (type.flags & Type.Undefined) !== 0 || isInstance(type));
  return isRecord ? wrap(node, '(', ' !== undefined)') : [];
};
