<script lang="ts">
  import { call, Dialog, Field, type InputOf, Switch } from '../../lib/index.ts';
  import { COMMON_VARIABLES, countsOctets, variableName } from './variables.ts';

  interface Props {
    session: string;
    variables: readonly string[];
    onadded: () => void;
    onclose: () => void;
  }

  const { session, variables, onadded, onclose }: Props = $props();

  let variable = $state(COMMON_VARIABLES[0]);
  let chosenType = $state<InputOf<'interfaces.addRanking'>['sampleType']>('deltaValue');
  let seconds = $state(30);
  let normalized = $state(false);

  const isLive = $derived(session === 'live');
  const canShare = $derived(isLive && countsOctets(variable));
  const sampleType = $derived(chosenType === 'bandwidthPercentage' && !canShare ? 'deltaValue' : chosenType);
  const canScale = $derived(isLive && sampleType !== 'bandwidthPercentage');

  async function add(): Promise<void> {
    await call('interfaces.addRanking', { session, variable, sampleType, seconds, normalized: normalized && canScale });
    onadded();
  }
</script>

<Dialog title="New ranking" submitLabel="Start" {onclose} onsubmit={add}>
  <div class="stack">
    <Field label="Rank by">
      <select bind:value={variable}>
        {#each COMMON_VARIABLES as name (name)}<option value={name}>{variableName(name)}</option>{/each}
        <optgroup label="Other counters">
          {#each variables.filter((name) => !COMMON_VARIABLES.includes(name)) as name (name)}<option>
              {name}
            </option>{/each}
        </optgroup>
      </select>
    </Field>
    <div class="fields">
      <Field label="Measure">
        <select bind:value={() => sampleType, (type) => (chosenType = type)}>
          <option value="deltaValue">Growth during the time</option>
          <option value="absoluteValue">Total at its end</option>
          <option value="bandwidthPercentage" disabled={!canShare}>Share of the bandwidth</option>
        </select>
      </Field>
      <Field label="Seconds" hint={isLive ? 'From now' : 'From the start of a file'}>
        <input type="number" min="1" max="86400" required bind:value={seconds} />
      </Field>
    </div>
    {#if canScale}
      <Switch
        bind:checked={normalized}
        label="Scale to 1 Gbit/s"
        hint="Makes slow and fast links comparable. Links of unknown speed are left out."
      />
    {/if}
  </div>
</Dialog>
