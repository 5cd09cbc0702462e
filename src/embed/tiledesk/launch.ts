// dist/launch.js: takes the place of Tiledesk's script of that name, on a page that stays as it is.
import '../loader.js';
import { installTiledeskApi } from './api.js';

const { src } = document.currentScript as HTMLScriptElement;
const endpoint = new URL(src).searchParams.get('endpoint');
const install = (): void =>
  installTiledeskApi(endpoint ? new URL(endpoint, location.href).href : '');

// The page may go on to define its settings and `tileDeskAsyncInit` below this script.
if (document.readyState === 'loading') addEventListener('DOMContentLoaded', install);
else install();
