import type { Finding } from '../../analysis/problems/finding.ts';
import { OutputFile } from '../../capture/output-file.ts';
import type { Application } from '../../probe/application.ts';
import type { Session } from '../../probe/session.ts';
import { filePath, sessionOperation } from '../operation.ts';
import { listQuery } from '../views/list.ts';
import { connectionsOperations } from './connections.ts';
import { GROUPINGS } from './connections/groupings.ts';
import { questionShape } from './connections/question.ts';
import type { TimeRange } from './connections/usage.ts';
import { reportHtml, type TopList } from './problems/report.ts';

const { range, source } = questionShape;
const REPORTED = ['site', 'program', 'application', 'host', 'conversation'] as const;
const TOP = listQuery.parse({ sort: 'octets', descending: true, limit: 10 });

/** From memory, which knows them to the second, unless the range reaches back further. */
async function findingsOf({ history }: Application, session: Session, range?: TimeRange): Promise<Finding[]> {
  const { problems } = session.probe.groups;
  const isInMemory = !range || session.kind !== 'live' || (session.frames > 0 && range.from >= problems.since);
  const isKept = history.folder !== undefined && (session.frames === 0 || (history.settings.on && !history.problem));
  return isInMemory || !isKept ? problems.findings(range) : history.ask('findings', { range });
}

export const problemsOperations = {
  /** The worst first, of every interface. Without a range, of the whole file or the capture so far. */
  'problems.list': sessionOperation({ range }, (session, input, application) =>
    findingsOf(application, session, input.range),
  ),

  'problems.saveReport': sessionOperation({ source, range, path: filePath }, async (session, input, application) => {
    const question = { ...input, session: session.id, narrowing: {}, filter: '' };
    const lists: TopList[] = [];
    for (const by of REPORTED) {
      const { rows, all } = await connectionsOperations['connections.groups'].run(application, {
        ...question,
        by,
        query: TOP,
      });
      if (rows.some(({ key }) => key !== '')) lists.push({ title: GROUPINGS[by].title, rows, octets: all.octets });
    }
    const findings = await findingsOf(application, session, input.range);
    const html = reportHtml({
      name: session.probe.sources.get(input.source)?.link.name ?? 'the history',
      range: input.range ?? session.probe.groups.problems.scene.span(),
      curve: await connectionsOperations['connections.curve'].run(application, question),
      findings,
      lists,
    });
    const file = new OutputFile(input.path);
    try {
      await file.open(application.workspace.sessions.flatMap(({ paths }) => paths));
      file.write(Buffer.from(html));
      await file.commit();
    } finally {
      await file.close();
    }
    return { findings: findings.length };
  }),
};
