import { attributeNames } from './attribute-names.js';
import { isInline } from './dom.js';

/** Makes the widget that a script tag's `data-` attributes describe. */
export function mountFromTag(script: HTMLScriptElement): void {
  if (!document.body) return addEventListener('DOMContentLoaded', () => mountFromTag(script));
  const settings = [...script.attributes].filter(({ name }) => /^data-(?!on)/.test(name));
  // A tag with no setting of ours only defines the element. Frameworks add `data-` of their own.
  // A misspelt `endpoint` counts as a setting, so that the panel can name the typo.
  const hasSetting = settings.some(
    ({ name, value }) =>
      value && (attributeNames.includes(name.slice(5)) || /^data-en[dp]/.test(name)),
  );
  if (!hasSetting) return;
  const widget = document.createElement('tessera-chat');
  for (const { name, value } of settings) widget.setAttribute(name.slice(5), value);
  for (const other of document.querySelectorAll('tessera-chat')) {
    if (other.id === widget.id && other.endpoint === widget.endpoint) return;
  }
  // A bubble goes beside the body, where a router that swaps or morphs the body cannot remove it.
  (isInline(widget) && document.body.contains(script) ? script : document.body).after(widget);
}
