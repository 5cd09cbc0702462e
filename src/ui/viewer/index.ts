import type { ReactiveController } from 'lit';
import { define, type LightElement } from '../element.js';
import type { PanelContext } from '../panel-context.js';
import type { ViewerContent } from '../render-context.js';
import { ViewerElement } from './viewer.js';

define('tessera-viewer', ViewerElement);

type Panel = LightElement & { readonly context: PanelContext };

/** Covers the panel's body with a viewer, until the visitor closes it or its conversation goes. */
export function openViewer(panel: Panel, content: ViewerContent): void {
  const body = panel.querySelector<HTMLElement>('.panel-body');
  if (!body) return;
  panel.querySelector<ViewerElement>('.viewer-box')?.close();
  const opener = panel.querySelector<HTMLElement>(':focus');
  const { conversationId } = panel.context.store.chat;
  const viewer = document.createElement('tessera-viewer') as ViewerElement;
  const follower: ReactiveController = {
    hostUpdate() {
      if (panel.context.store.chat.conversationId !== conversationId) viewer.close();
      else viewer.context = panel.context;
    },
  };
  viewer.className = 'viewer-box';
  viewer.content = content;
  viewer.context = panel.context;
  viewer.close = () => {
    panel.removeController(follower);
    viewer.remove();
    body.inert = false;
    opener?.focus({ preventScroll: true });
  };
  panel.addController(follower);
  body.inert = true;
  body.after(viewer);
}
