// A tiny chunk that the loader fetches beside the runtime. A page's first date format loads locale
// data, which takes 100 ms on a slow phone, and is better done while the runtime downloads.
new Date().toLocaleTimeString([], { timeStyle: 'short' });
