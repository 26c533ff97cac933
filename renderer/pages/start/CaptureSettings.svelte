<script lang="ts">
  import { Async, call, Dialog, Field, formatBitRate, poll, Switch, type OutputOf } from '../../lib/index.ts';

  const { interfaces, onclose }: { interfaces: OutputOf<'sessions.interfaces'>; onclose: () => void } = $props();

  const MEGA = 1e6;

  const saved = poll(() => call('sessions.settings', {}), { every: Infinity });
  const backends = poll(() => call('sessions.backends', {}), { every: Infinity });
  const changes = $state<Partial<OutputOf<'sessions.settings'>>>({});
  /** In Mbit/s; `null` goes back to what the link reports. */
  const speeds = $state<Record<string, number | null>>({});

  async function save(): Promise<void> {
    await call('sessions.configure', { settings: changes });
    for (const [name, speed] of Object.entries(speeds)) {
      await call('sessions.setSpeed', { name, bitsPerSecond: speed ? Math.round(speed * MEGA) : undefined });
    }
  }
</script>

<Dialog title="Capture settings" onsubmit={save} {onclose}>
  <Async of={saved}>
    {#snippet children(before)}
      {@const settings = { ...before, ...changes }}
      {@const installed = backends.value ?? [before.backend]}
      <Switch
        label="Promiscuous mode"
        hint="Also capture frames that are meant for other hosts, as on a mirror port."
        bind:checked={() => settings.promiscuous, (on) => (changes.promiscuous = on)}
      />
      <Switch
        label="Count offloaded frames as their segments"
        hint="Makes packet counts agree with the switch port when the network card merges TCP segments."
        bind:checked={() => settings.splitOffloads, (on) => (changes.splitOffloads = on)}
      />
      <div class="fields">
        <Field label="Snap length" hint="Bytes kept of each frame. Counts don’t depend on it.">
          <input
            type="number"
            required
            bind:value={() => settings.snapLength, (length) => (changes.snapLength = length)}
          />
        </Field>
        <!-- A saved choice that this installation lacks stays in view, so that it can be changed. -->
        {#if installed.length > 1 || !installed.includes(before.backend)}
          <Field label="Back end" hint="Only libpcap reports drops and exact times.">
            <select bind:value={() => settings.backend, (backend) => (changes.backend = backend)}>
              {#each new Set([...installed, before.backend]) as name (name)}
                <option disabled={!installed.includes(name)}>{name}</option>
              {/each}
            </select>
          </Field>
        {/if}
      </div>
      <div>
        <h3>Link speeds in Mbit/s</h3>
        <p class="muted">Utilization is measured against them. Leave one empty to go by the link.</p>
      </div>
      <div class="fields">
        {#each interfaces.filter(({ up }) => up) as { name, speed, userSpeed } (name)}
          <Field label={name}>
            <input
              type="number"
              min="0.001"
              step="any"
              placeholder={speed > 0 ? formatBitRate(speed) : 'Not reported'}
              bind:value={
                () => (name in speeds ? speeds[name] : userSpeed && userSpeed / MEGA),
                (typed) => (speeds[name] = typed ?? null)
              }
            />
          </Field>
        {/each}
      </div>
    {/snippet}
  </Async>
</Dialog>
