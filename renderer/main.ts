import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './lib/styles/tokens.css';
import './lib/styles/base.css';
import { mount } from 'svelte';
import App from './shell/App.svelte';

// A canvas keeps whatever font it was first drawn with.
await document.fonts.load('13px "Inter Variable"').catch(() => undefined);
mount(App, { target: document.body });
