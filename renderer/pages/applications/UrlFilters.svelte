<script lang="ts">
  import Link from '@lucide/svelte/icons/link';
  import Plus from '@lucide/svelte/icons/plus';
  import { Async, Badge, Button, call, Card, current, Empty, makerOf, poll, Switch } from '../../lib/index.ts';
  import FilterDialog from './FilterDialog.svelte';
  import { focusHref, Orientation, type Settings } from './model.ts';
  import RowButtons from './RowButtons.svelte';

  const MATCHES = { prefix: 'Starts so', exact: 'Exactly', stripTrailingSlash: 'Also with a final /' };

  const settings = poll(() => call('applications.settings', { session: current.session }));
  let editing = $state.raw<{ filter?: Settings['filters'][number] }>();

  async function remove(number: number): Promise<void> {
    await call('applications.deleteFilter', { session: current.session, number });
    settings.refresh();
  }

  function closeDialog(): void {
    editing = undefined;
    settings.refresh();
  }
</script>

<Async of={settings}>
  {#snippet children({ filters, onlyFiltered, clientErrorsFail })}
    <Card title="URL filters" subtitle="Each is measured as an application of its own" flush>
      {#snippet actions()}
        <Button variant="primary" icon={Plus} onclick={() => (editing = {})}>Add filter</Button>
      {/snippet}
      {#if filters.length === 0}
        <Empty
          icon={Link}
          title="No URL filters"
          text="Add one to time a page, such as a checkout or a report, apart from the rest of HTTP. Paths inside HTTPS are encrypted and can't be told apart."
        />
      {:else}
        <table class="plain">
          <thead>
            <tr><th>Path or URL</th><th>Match</th><th>Server</th><th>Made by</th><th class="number">Change</th></tr>
          </thead>
          <tbody>
            {#each filters as filter (filter.number)}
              <tr>
                <td>
                  <a href={focusHref({ app: filter.app, orientation: Orientation.transaction })}>
                    {filter.url || 'Any path'}
                  </a>
                  {#if !filter.active}<Badge>Not active</Badge>{/if}
                </td>
                <td>{MATCHES[filter.match]}</td>
                <td>{filter.server || 'Any'}</td>
                <td class="muted">{makerOf(filter.owner)}</td>
                <RowButtons
                  name="the filter {filter.url || filter.server}"
                  warning="Its figures and its exceptions go with it."
                  onedit={() => (editing = { filter })}
                  ondelete={() => remove(filter.number)}
                />
              </tr>
            {/each}
          </tbody>
        </table>
      {/if}
    </Card>
    <Card title="All HTTP">
      <div class="stack">
        <Switch
          checked={onlyFiltered}
          label="Measure only URLs that match a filter"
          hint="Keeps general web browsing out of the figures"
          onchange={(onlyFiltered) => call('applications.configure', { session: current.session, onlyFiltered })}
        />
        <Switch
          checked={clientErrorsFail}
          label="Count 4xx replies as failures"
          hint="5xx replies always are. A mistyped address then lowers the availability too."
          onchange={(clientErrorsFail) =>
            call('applications.configure', { session: current.session, clientErrorsFail })}
        />
      </div>
    </Card>
  {/snippet}
</Async>

{#if editing}
  <FilterDialog filter={editing.filter} onclose={closeDialog} />
{/if}
