// The entry point: loads the styles, applies the theme and mounts the app.
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/print.css';
import { mount } from 'svelte';
import App from './App.svelte';
import { theme } from './app/theme.svelte';
import { revealTruncatedText } from './parts/truncation';

theme.start();
revealTruncatedText();
mount(App, { target: document.getElementById('app') ?? document.body });
