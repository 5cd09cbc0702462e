# Other kinds of message, over a WebSocket.
- visit: /?transport=ws
- new-conversation
- reply: What can I do for you?
- say: Markdown
  reply:
- screenshot: Markdown
- say: HTML
  reply:
- screenshot: HTML
- upload: ../../demo/media/sway.gif
  reply: I got sway.gif
- screenshot: An upload
- say: LIME tour
  reply: answered in LIME
- press: Payment
  reply: { buttons: ['Next: Reaction and reply', LIME tour, Menu] }
- screenshot: A receipt in LIME
