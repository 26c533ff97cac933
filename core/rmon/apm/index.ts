import type { Names } from '../../analysis/names/names.ts';
import type { GroupContext } from '../context.ts';
import { capabilityTables } from '../pmcaps/capabilities.ts';
import { studyGroups } from '../studies/index.ts';
import type { NameOf } from './addresses.ts';
import { appDirTable, directoryId } from './app-dir-table.ts';
import { nameTable } from './clients.ts';
import { exceptionGroup, type Exceptions } from './exceptions.ts';
import { httpFilters, type HttpFilters } from './http-filters.ts';
import { Measurement } from './measurement.ts';
import { reportGroup } from './reports.ts';
import { transactionTable } from './transaction-table.ts';

export interface ApplicationGroups {
  readonly measurement: Measurement;
  readonly filters: HttpFilters;
  readonly exceptions: Exceptions;
  readonly nameOf: NameOf;
}

/** APM-MIB, the performance metric studies and the measurement capabilities, all on one tracker. */
export function applicationGroups(context: GroupContext, names: Names): ApplicationGroups {
  const measurement = new Measurement(context);
  const { apps, clients } = measurement;
  const nameOf: NameOf = (address) => names.knownName(address);

  // Saved rows come back in this order: a filter's application before the boundaries and exceptions that name it.
  const filters = httpFilters(context, measurement);
  reportGroup(context, measurement, appDirTable(context, measurement));
  nameTable(context, clients, apps, nameOf);
  transactionTable(context, measurement);
  const exceptions = exceptionGroup(context, measurement);
  directoryId(context, apps);

  measurement.observer = studyGroups(context, apps);
  capabilityTables(context, apps);
  return { measurement, filters, exceptions, nameOf };
}
