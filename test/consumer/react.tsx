// The React component's types, as an app sees them.
import { createRef, memo } from 'react';
import type { TesseraRenderer, TesseraToolCall, TesseraVisitor } from 'tessera-chat';
import { TesseraChat, type TesseraRendererProps } from 'tessera-chat/react';

const visitor: TesseraVisitor = { id: 'u-1' };
const ref = createRef<HTMLElementTagNameMap['tessera-chat']>();
const plain: TesseraRenderer = (_payload, chat) => `${typeof chat.send}`;
const Stock = memo(({ data }: TesseraRendererProps<TesseraToolCall<{ plant: string }>>) => (
  <p>{data.args?.plant.trim()}</p>
));
document.createElement('tessera-chat').renderers = {
  plain,
  mounted: { mount: (container, { id }: TesseraToolCall) => container.append(id) },
};

export const fits = (
  <TesseraChat
    key={visitor.id}
    ref={ref}
    style={{ height: 480, '--tessera-radius': '4px' }}
    historyDays={7}
    renderers={{ 'tool:stock': Stock }}
    onUnread={({ count }) => count.toFixed()}
  />
);
// @ts-expect-error -- no such theme
export const wrongValue = <TesseraChat theme="sepia" />;
// @ts-expect-error -- no such event
export const wrongEvent = <TesseraChat onMassage={() => undefined} />;
