// Each widget's page, with default options. `driver` runs in the page, and gives the same three
// verbs for all: show a history, add a message, ask the bot.

const box = 'display:block;width:400px;height:680px';

/** Calls `onData` with each event of the bot's answer. It runs in the page. */
async function readAnswer(text, onData) {
  const response = await fetch('/bot', { method: 'POST', body: JSON.stringify({ text }) });
  if (response.headers.get('content-type').includes('json')) return onData(await response.json());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', read; !(read = await reader.read()).done;) {
    const events = (rest + read.value).split('\n\n');
    rest = events.pop();
    for (const event of events) onData(JSON.parse(event.slice('data: '.length)));
  }
}

function tesseraDriver() {
  const chat = () =>
    document.querySelector('tessera-chat') ??
    document.body.appendChild(document.querySelector('template').content.firstChild);
  const payload = ({ id, text }) => ({ id, text });
  return {
    history: (messages) => chat().receive(messages.map(payload)),
    add: (message) => chat().receive(payload(message)),
    receive: (payload) => chat().receive(payload),
    ask: (text) => chat().send(text),
    open: () => chat().show(),
  };
}

function deepChatDriver() {
  const chat = document.querySelector('deep-chat');
  // Authors take turns, its best case: a long run by one author costs it quadratic time.
  const payload = ({ text }, at = 0) => ({ role: at % 2 ? 'user' : 'ai', text });
  return {
    history(messages) {
      // It keeps 4,000 by default, and drops the rest.
      if (messages.length > 4000) chat.maxVisibleMessages = messages.length + 100;
      chat.history = messages.map(payload);
    },
    add: (message) => chat.addMessage(payload(message)),
    ask: (text) => chat.submitUserMessage({ text }),
  };
}

/** Web Chat talks to a Direct Line object. This one hands it the same bot's answers. */
function webChatDriver(greeting) {
  const observable = (start) => ({
    subscribe(observer) {
      start((value) => (observer.next ? observer.next(value) : observer(value)));
      return { unsubscribe() {} };
    },
  });
  let emit;
  let sequence = 0;
  const add = ({ id, text, buttons }, order = ++sequence) =>
    emit({
      type: 'message',
      id,
      text,
      from: { id: 'bot', role: 'bot' },
      timestamp: new Date().toISOString(),
      channelData: { 'webchat:sequence-id': order },
      suggestedActions: buttons && { actions: buttons.map((title) => ({ type: 'imBack', title })) },
    });
  const directLine = {
    activity$: observable((next) => {
      emit = next;
      if (greeting) setTimeout(add, 0, { id: 'greeting', text: greeting.text });
    }),
    connectionStatus$: observable((next) =>
      [0, 1, 2].forEach((status) => setTimeout(next, 0, status)),
    ),
    postActivity: () => observable((next) => next('sent')),
    end() {},
  };
  window.WebChat.renderWebChat({ directLine }, document.querySelector('main'));
  return {
    history: (messages) => messages.forEach((message) => add(message)),
    add,
    ask(question) {
      let text = '';
      const order = ++sequence;
      readAnswer(question, (data) => {
        text += data.delta ?? data.text ?? '';
        add({ id: 'answer', text, buttons: data.buttons }, order);
      });
    },
  };
}

/** The least that a page can do: no Markdown, no storage, and no script to fetch. */
function floorDriver() {
  const log = document.querySelector('main');
  const node = log.appendChild(new Text());
  const add = ({ text }) => {
    log.appendChild(document.createElement('p')).append(text);
    log.scrollTop = log.scrollHeight;
  };
  let pending = '';
  const draw = () => {
    node.appendData(pending);
    pending = '';
  };
  return {
    history: (messages) => messages.slice(-20).forEach(add),
    add,
    ask: (text) =>
      readAnswer(text, ({ delta = '' }) => {
        if (!pending) requestAnimationFrame(draw);
        pending += delta;
      }),
  };
}

const page = (markup, driver, greeting) =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">${markup}` +
  `<script>${readAnswer};window.driver = (${driver})(${JSON.stringify(greeting)})</script>`;

const deepChat = (streaming) => ({
  peer: 'deep-chat',
  wire: 'deep-chat',
  page: ({ stream, greeting }) =>
    page(
      `<script type="module" src="/peer.js"></script><deep-chat style="${box}"
        connect='${JSON.stringify({ url: '/bot', stream: stream && streaming })}'
        ${greeting ? `introMessage='${JSON.stringify({ text: greeting.text })}'` : ''}></deep-chat>`,
      deepChatDriver,
    ),
});

export const widgets = {
  tessera: {
    wire: 'tessera',
    page({ closed, unmounted, greeting }) {
      const script = `<script src="/tessera/tessera.js" ${closed ? 'data-endpoint="/bot"' : ''} async></script>`;
      const element = `<tessera-chat endpoint="/bot" mode="inline" style="${box}"
        ${greeting ? `greeting="${greeting.text}"` : ''}></tessera-chat>`;
      const inline = unmounted ? `<template>${element}</template>` : element;
      return page(script + (closed ? '' : inline), tesseraDriver);
    },
  },
  deepChat: deepChat(true),
  partialRender: deepChat({ partialRender: true }),
  webChat: {
    peer: 'botframework-webchat',
    page: ({ greeting }) =>
      page(`<main style="${box}"></main><script src="/peer.js"></script>`, webChatDriver, greeting),
  },
  floor: {
    page: () =>
      page(
        `<main style="${box};overflow:auto;white-space:pre-wrap;font:15px system-ui"></main><textarea></textarea>`,
        floorDriver,
      ),
  },
};
