import type { PageDefinition } from '../lib/page.ts';

const found = import.meta.glob<PageDefinition>('../pages/*/page.ts', { eager: true, import: 'default' });

export const PAGES = new Map(Object.entries(found).map(([path, page]) => [path.split('/')[2], page]));

const QUESTIONS = [
  { title: '', ids: ['overview', 'history'] },
  { title: 'Who is talking', ids: ['hosts', 'conversations', 'top-n'] },
  { title: 'Over what', ids: ['protocols', 'vlans', 'qos', 'interfaces'] },
  { title: 'What went wrong', ids: ['applications', 'packets', 'captures'] },
  { title: 'Keep watch', ids: ['alarms', 'events'] },
  { title: 'Share and manage', ids: ['probe', 'tables'] },
];

export const NAVIGATION = QUESTIONS.map(({ title, ids }) => ({
  title,
  pages: ids.flatMap((id) => {
    const page = PAGES.get(id);
    return page ? [{ id, ...page }] : [];
  }),
})).filter(({ pages }) => pages.length > 0);
