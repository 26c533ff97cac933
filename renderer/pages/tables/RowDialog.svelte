<script lang="ts">
  import { untrack } from 'svelte';
  import type { FieldInfo, TableInfo } from '../../../core/api/features/tables/describe.ts';
  import type { TableRow } from '../../../core/api/features/tables/rows.ts';
  import { Banner, call, current, Dialog, Switch } from '../../lib/index.ts';
  import { isActive, textOf, titleOf } from './fields.ts';
  import ValueField from './ValueField.svelte';

  interface Props {
    table: TableInfo;
    /** Missing for a new row. */
    index?: string;
    values: Partial<TableRow>;
    freeIndex?: number;
    onsaved: () => void;
    onclose: () => void;
  }

  const { table, index, values, freeIndex, onsaved, onclose }: Props = $props();

  const isNew = $derived(index === undefined);
  const settings = $derived(
    [...table.columns, ...table.extensions].filter((field) => field.writable && !field.isStatus),
  );
  const asked = $derived(isNew ? [...table.index, ...settings] : settings);
  const facts = $derived([...table.index, ...table.columns].filter((field) => !isNew && !asked.includes(field)));
  const running = $derived(table.columns.some(({ key, isStatus }) => isStatus && isActive(values[key])));

  const before = ({ key, initial }: FieldInfo): string => String((isNew ? initial : values[key]) ?? '');

  function suggestion(field: FieldInfo): string {
    if (!isNew) return before(field);
    if (field.kind === 'source') return `ifIndex.${current.source}`;
    if (field.type === 'OwnerString') return 'window';
    return table.index.length === 1 && field === table.index[0] ? String(freeIndex) : before(field);
  }

  const typed = $state(untrack(() => Object.fromEntries(asked.map((field) => [field.key, suggestion(field)]))));
  let active = $state(true);

  const typedFor = (fields: readonly FieldInfo[]): Record<string, string> =>
    Object.fromEntries(fields.map(({ key }) => [key, typed[key]]));
  const changed = $derived(settings.filter((field) => typed[field.key] !== before(field)));

  async function save(): Promise<void> {
    const change = { session: current.session, values: typedFor(changed) };
    if (index !== undefined) await call('tables.set', { ...change, index });
    else await call('tables.create', { ...change, table: table.name, index: typedFor(table.index), active });
    onsaved();
  }
</script>

<Dialog
  title={isNew ? `New row of ${table.name}` : `${table.name}, row ${index}`}
  wide={asked.length + facts.length > 6}
  submitLabel={isNew ? 'Create' : 'Save'}
  submitDisabled={!isNew && changed.length === 0}
  onsubmit={asked.length > 0 ? save : undefined}
  {onclose}
>
  {#if running && settings.length > 0}
    <Banner tone="neutral">
      Most settings are locked while a row is active. To change those, deactivate it first.
    </Banner>
  {/if}
  {#if asked.length > 0}
    <div class="fields">
      {#each asked as field (field.key)}
        <ValueField {field} label={titleOf(field, table)} bind:value={typed[field.key]} />
      {/each}
    </div>
  {/if}
  {#if isNew}<Switch bind:checked={active} label="Make it active" hint="An inactive row may be incomplete." />{/if}
  {#if facts.length > 0}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (a long row scrolls) -->
    <dl class="facts" tabindex="0">
      {#each facts as field (field.key)}
        <dt>{field.name}</dt>
        <dd>{textOf(field, values[field.key])}</dd>
      {/each}
    </dl>
  {/if}
</Dialog>
