// uPlot hands `navigator.language` to Intl as it loads, and a WebView with no locale set says "C" or "en-US@posix".

try {
  new Intl.NumberFormat(navigator.language);
} catch {
  Object.defineProperty(navigator, 'language', { value: 'en-US' });
}
