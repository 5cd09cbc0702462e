// The tag in React without the component, typed by the app itself.
import { useEffect, useRef, useState, type Ref } from 'react';
import type { TesseraChat } from 'tessera-chat';
import 'tessera-chat';

declare module 'react' {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- React keeps its tags in one
  namespace JSX {
    interface IntrinsicElements {
      'tessera-chat': Partial<TesseraChat> & { ref?: Ref<TesseraChat> };
    }
  }
}

export default function Help() {
  const chat = useRef<TesseraChat>(null);
  const [last, setLast] = useState('');

  useEffect(() => {
    const element = chat.current!;
    const listening = new AbortController();
    element.strings = { placeholder: 'Ask about a plant' };
    element.addEventListener('tessera-message', ({ detail }) => setLast(detail.text), listening);
    return () => listening.abort();
  }, []);

  return (
    <>
      <button onClick={() => chat.current?.show()}>Ask us</button>
      <output>{last}</output>
      <tessera-chat ref={chat} endpoint="/chat" />
    </>
  );
}
