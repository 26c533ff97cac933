<script lang="ts">
  import Bell from '@lucide/svelte/icons/bell';
  import Plus from '@lucide/svelte/icons/plus';
  import {
    Async,
    attempt,
    Badge,
    Button,
    call,
    Card,
    current,
    Empty,
    Field,
    formatCount,
    makerOf,
    poll,
  } from '../../lib/index.ts';
  import ExceptionDialog from './ExceptionDialog.svelte';
  import { focusHref, formatResponsiveness, MEASURE_WORDS, type Settings } from './model.ts';
  import RowButtons from './RowButtons.svelte';

  type Exception = Settings['exceptions'][number];

  const settings = poll(() => call('applications.settings', { session: current.session }));
  let editing = $state.raw<{ choices: Settings['choices']; exception?: Exception }>();

  const LIMITS = [
    { key: 'maxRate', label: 'Notifications a minute', hint: 'Exceptions past this are counted but not sent' },
    { key: 'throughputMinTime', label: 'Shortest transfer (s)', hint: 'Shorter ones raise no throughput exception' },
    { key: 'historySize', label: 'Transactions kept', hint: 'For the lists here and for managers; at most 32,768' },
  ] as const;

  function ruleOf({ comparison, threshold, orientation, onFailure }: Exception): string {
    const limit = `${MEASURE_WORDS[orientation].metric} ${comparison === 'greater' ? 'above' : 'below'} ${formatResponsiveness(orientation, threshold)}`;
    if (comparison === 'none') return onFailure ? 'A failure' : 'Never';
    return onFailure ? `${limit}, or a failure` : limit;
  }

  async function remove({ app, orientation, number }: Exception): Promise<void> {
    await call('applications.deleteException', { session: current.session, app, orientation, number });
    settings.refresh();
  }

  function setLimit(key: (typeof LIMITS)[number]['key'], input: HTMLInputElement): void {
    if (!input.reportValidity()) return;
    void attempt(
      () => call('applications.configure', { session: current.session, [key]: input.valueAsNumber }),
      'Saved',
    );
  }
</script>

<Async of={settings}>
  {#snippet children(value)}
    <Card title="Exceptions" subtitle="Each sends an SNMP notification to the probe's trap targets" flush>
      {#snippet actions()}
        <Button variant="primary" icon={Plus} onclick={() => (editing = { choices: value.choices })}>
          Add exception
        </Button>
      {/snippet}
      {#if value.exceptions.length === 0}
        <Empty
          icon={Bell}
          title="No exceptions"
          text="Add one to hear of each transaction that is too slow or fails."
        />
      {:else}
        <table class="plain">
          <thead>
            <tr>
              <th>Application</th>
              <th>Raised by</th>
              <th class="number">Past the threshold</th>
              <th class="number">Failures</th>
              <th>Made by</th>
              <th class="number">Change</th>
            </tr>
          </thead>
          <tbody>
            {#each value.exceptions as exception (`${exception.app}.${exception.orientation}.${exception.number}`)}
              <tr>
                <td>
                  <a href={focusHref(exception)}>{exception.name}</a>
                  {#if !exception.active}<Badge>Not active</Badge>{/if}
                </td>
                <td>{ruleOf(exception)}</td>
                <td class="number">{formatCount(exception.responsivenessEvents)}</td>
                <td class="number">{formatCount(exception.failureEvents)}</td>
                <td class="muted">{makerOf(exception.owner)}</td>
                <RowButtons
                  name="the exception for {exception.name}"
                  warning="Its counts go with it."
                  onedit={() => (editing = { choices: [exception], exception })}
                  ondelete={() => remove(exception)}
                />
              </tr>
            {/each}
          </tbody>
        </table>
      {/if}
    </Card>
    <Card title="Limits">
      <div class="fields">
        {#each LIMITS as { key, label, hint } (key)}
          <Field {label} {hint}>
            <input
              type="number"
              min="0"
              max="4294967295"
              required
              value={value[key]}
              onchange={(event) => setLimit(key, event.currentTarget)}
            />
          </Field>
        {/each}
      </div>
    </Card>
  {/snippet}
</Async>

{#if editing}
  <ExceptionDialog
    {...editing}
    onclose={() => {
      editing = undefined;
      settings.refresh();
    }}
  />
{/if}
