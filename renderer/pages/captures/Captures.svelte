<script lang="ts">
  import Binary from '@lucide/svelte/icons/binary';
  import CircleDot from '@lucide/svelte/icons/circle-dot';
  import ListTree from '@lucide/svelte/icons/list-tree';
  import EquationInput from '../../lib/equation/EquationInput.svelte';
  import { attempt, Banner, Button, call, Card, current, href, Page, plural, poll, route } from '../../lib/index.ts';
  import CaptureList from './CaptureList.svelte';
  import CaptureOptions from './CaptureOptions.svelte';
  import MatchCount from './MatchCount.svelte';
  import RowsEditor from './RowsEditor.svelte';
  import SavedEquations from './SavedEquations.svelte';
  import type { Channel, RowsView } from './types.ts';

  const SETTLE_MS = 250;
  let equation = $derived(route.params.equation ?? '');
  let settled = $state(route.params.equation ?? '');
  /** Rows that were edited or copied. They stand for as long as the equation is their description. */
  let edited = $state.raw<{ channel: Channel; view: RowsView; equation: string }>();
  let showRows = $state(false);
  let input: EquationInput | undefined = $state();
  let options: CaptureOptions | undefined = $state();
  let list: CaptureList | undefined = $state();

  const compiled = poll(() => call('captures.compile', { ...current.scope, equation: settled }), { every: Infinity });
  const own = $derived(edited?.equation === equation ? edited : undefined);
  const view = $derived(own?.view ?? compiled.value?.view);
  const valid = $derived(own !== undefined || compiled.value?.valid === true);
  const refusal = $derived(own ? undefined : compiled.value?.refusal);

  $effect(() => {
    const text = equation;
    const timer = setTimeout(() => (settled = text), SETTLE_MS);
    return () => clearTimeout(timer);
  });

  $effect(() => input?.focus());

  function adopt(described: RowsView, channel: Channel): void {
    equation = described.equation;
    edited = { channel, view: described, equation };
  }

  async function edit(channel: Channel): Promise<void> {
    if (view) edited = { channel, view, equation };
    const described = await call('captures.describe', { ...current.scope, channel });
    if (edited?.channel === channel) adopt(described, channel);
  }

  async function copyFrom(channel: number): Promise<void> {
    const described = await call('captures.rowsOf', { session: current.session, channel });
    if (described.total === described.channel.rows.length) adopt(described, described.channel);
    else equation = described.equation;
    input?.focus();
  }

  async function start(): Promise<void> {
    await call('captures.start', {
      ...current.scope,
      equation: own ? '' : equation,
      channel: own?.channel,
      ...options?.options(),
    });
    list?.refresh();
  }
</script>

<Page title="Buffers" subtitle="Keep the packets that match an equation, now or when an alarm fires.">
  <Card title="New buffer">
    <div class="stack">
      <div class="line">
        <EquationInput
          bind:this={input}
          bind:value={equation}
          placeholder="All packets, or: host 192.0.2.1 and not port 22"
          onsubmit={start}
        />
        <Button variant="primary" icon={CircleDot} disabled={!valid || refusal !== undefined} onclick={start}>
          Keep packets
        </Button>
      </div>
      <div class="row results">
        {#if valid}
          <MatchCount equation={own ? '' : (compiled.value?.equation ?? '')} channel={own?.channel} />
          <span class="spacer"></span>
          <Button variant="ghost" small icon={ListTree} href={href('packets', { filter: equation || undefined })}>
            Show packets
          </Button>
          {#if view}
            <Button variant="ghost" small icon={Binary} aria-pressed={showRows} onclick={() => (showRows = !showRows)}>
              {plural(view.total, 'bit pattern')}
            </Button>
          {/if}
        {/if}
      </div>
      {#if refusal ?? compiled.error}<Banner tone="warning">{refusal ?? compiled.error}</Banner>{/if}
      {#if !own && compiled.value?.whyWider}
        <p class="muted" title="Why: {compiled.value.whyWider}.">
          Remora applies all of this equation. SNMP managers see a wider match, with the equation as its description.
        </p>
      {/if}
      <SavedEquations {equation} {valid} onpick={(text) => (equation = text)} />
      <hr />
      <CaptureOptions bind:this={options} />
    </div>
  </Card>

  {#if showRows && view}
    <RowsEditor
      {view}
      channel={own?.channel ?? view.channel}
      outdated={!own && compiled.value?.equation !== equation}
      onchange={(channel) => attempt(() => edit(channel))}
    />
  {/if}

  <CaptureList bind:this={list} onedit={copyFrom} />
</Page>

<style>
  .line {
    display: flex;
    align-items: flex-start;
    gap: 8px;
  }
  .results {
    height: 26px;
    margin-block: -6px;
  }
  hr {
    width: 100%;
    margin: 0;
    border: 0;
    border-top: 1px solid var(--border);
  }
</style>
