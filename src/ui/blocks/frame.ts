import { html } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { siteOf } from './site.js';

const sandboxFlags =
  'allow-scripts allow-forms allow-popups allow-popups-to-escape-sandbox allow-presentation';

/**
 * A page that can run but cannot reach the host page or navigate it. A foreign page keeps its own
 * origin, which players and booking forms need for their storage; a page of the host's gets none.
 * YouTube refuses to play without a referrer, so the host's origin is sent whatever its policy.
 */
export function sandboxedFrame(url: string, title: string): unknown {
  // Only host names are compared: another port, scheme or `www.` often redirects to this origin.
  const foreign = siteOf(url) !== siteOf(location.href);
  // A new element for each address, so that the page's Back button never steps through frames.
  return keyed(
    url,
    html`<iframe
      sandbox=${foreign ? `${sandboxFlags} allow-same-origin` : sandboxFlags}
      allow="fullscreen; encrypted-media; picture-in-picture"
      referrerpolicy="strict-origin-when-cross-origin"
      loading="lazy"
      title=${title}
      src=${url}
    ></iframe>`,
  );
}
