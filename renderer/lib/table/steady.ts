import type { ListPage } from '../../../core/api/views/select.ts';

/** Keeps a live list in its order while `isHeld`, so that the row under the pointer stays there. Its figures go on. */
export function steady<Page extends ListPage<{ readonly key: string }>>(
  isHeld: () => boolean,
): (question: unknown, answer: Promise<Page>) => Promise<Page> {
  let shown: { question: string; rows: Page['rows'] } | undefined;
  return async (asked, answer) => {
    const page = await answer;
    const question = JSON.stringify(asked);
    let { rows } = page;
    if (shown?.question === question && isHeld()) {
      const fresh = new Map(rows.map((row) => [row.key, row]));
      const held = shown.rows.map((row) => fresh.get(row.key) ?? row);
      for (const { key } of held) fresh.delete(key);
      rows = [...held, ...fresh.values()].slice(0, rows.length);
    }
    shown = { question, rows };
    return { ...page, rows };
  };
}
