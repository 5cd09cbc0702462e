# A shopper's visit to the demo.
- visit: /
- screenshot: The shop
- open
- screenshot: Home
- new-conversation
- reply: What can I do for you?
- press: Browse plants
  reply:
- screenshot: Plants
- say: Tell me about the fern
  reply: { text: Boston fern, buttons: [Add to basket, Menu] }
- press: Add to basket
  reply: is in your basket
- screenshot: Basket
- reload
- say: Care tips
  reply: Yellow leaves
- screenshot: A streamed reply
- press: Menu
  reply: What can I do for you?
- press: Book a repotting
  reply: We can repot it
- screenshot: A form
- back
- press: Track my order
  reply:
- back
- screenshot: Two conversations
- open-conversation: Browse plants
