/** A test of connections by their columns. A test of a value that is not known is false. */
export type Condition<Column extends string = string> =
  | { readonly kind: 'all' | 'any'; readonly of: readonly Condition<Column>[] }
  | { readonly kind: 'not'; readonly of: Condition<Column> }
  | { readonly kind: 'known'; readonly column: Column }
  | {
      readonly kind: 'compare';
      readonly column: Column;
      readonly operator: '==' | '<' | '<=' | '>' | '>=';
      readonly value: string | number;
    }
  /** `matches` takes an RE2 expression and ignores case. */
  | { readonly kind: 'contains' | 'matches'; readonly column: Column; readonly text: string }
  | { readonly kind: 'subnet'; readonly column: Column; readonly address: string; readonly bits: number };

/** Picks one group: the rows in which a column has a value, or is not known. */
export const columnIs = <Column extends string>(column: Column, value: string | number | null): Condition<Column> =>
  value === null ? { kind: 'not', of: { kind: 'known', column } } : { kind: 'compare', column, operator: '==', value };
